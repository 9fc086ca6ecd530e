namespace BayesGlm.Rows;

/// <summary>Whole products of a working design, each one pass, for work outside the Newton loop.</summary>
internal static class DesignProducts
{
    /// <summary>Xγ, plus the offset if there is one.</summary>
    public static double[] Times(
        this WorkingDesign design, ReadOnlySpan<double> coefficients, Execution execution, double[]? offset = null)
    {
        double[] product = GC.AllocateUninitializedArray<double>(design.Rows);
        design.Times(coefficients, product, execution, offset);
        return product;
    }

    public static void Times(
        this WorkingDesign design,
        ReadOnlySpan<double> coefficients,
        Memory<double> product,
        Execution execution,
        double[]? offset = null)
    {
        double[] slots = new double[design.Layout.Slots];
        design.Layout.ToSlots(coefficients, slots);
        design.ForEachRow(product, execution, (x, values) =>
        {
            offset?.AsSpan(x.Start, x.Count).CopyTo(values);
            x.AddProduct(slots, values);
        });
    }

    /// <summary>
    /// x′Mx for each row, M being a square within a matrix whose rows are <paramref name="stride"/> apart.
    /// </summary>
    public static double[] QuadraticForms(
        this WorkingDesign design, ReadOnlySpan<double> matrix, int stride, Execution execution)
    {
        double[] table = new double[design.Layout.TableLength];
        design.Layout.ToTable(matrix, stride, table);
        double[] forms = GC.AllocateUninitializedArray<double>(design.Rows);
        design.ForEachRow(forms, execution, (x, values) => x.QuadraticForms(table, values));
        return forms;
    }

    /// <summary>X′v.</summary>
    public static double[] TransposeTimes(this WorkingDesign design, double[] values, Execution execution)
    {
        var pass = new BlockPass(WithPartOf(values, (x, part, sums) => x.AddTransposed(part, sums)), execution);
        double[] product = new double[design.Columns];
        design.Layout.FromSlots(pass.Over(RowsOf(design), design.Layout.Slots), product);
        return product;
    }

    /// <summary>
    /// X′WX in full, by rows; X′X if there are no weights. A stride above 1 takes only a sample of the blocks.
    /// </summary>
    public static double[] Gram(this WorkingDesign design, double[]? weights, Execution execution, int stride = 1)
    {
        BlockWork addGram = WithPartOf(weights, (x, part, sums) => x.AddGram(part, sums));
        var pass = new BlockPass(addGram, execution) { Stride = stride };
        double[] gram = new double[design.Columns * design.Columns];
        design.Layout.AddToMatrix(pass.Over(RowsOf(design), design.Layout.TableLength), gram, design.Columns);
        return gram;
    }

    private static Batch RowsOf(WorkingDesign design) => new(design, null, RowTotals.None);

    /// <summary>Work that gets the block's part of an array, or ones if there is none, padded with zeros.</summary>
    private static BlockWork WithPartOf(double[]? values, Action<DesignBlock, Span<double>, Span<double>> add) =>
        (block, sums) =>
        {
            Span<double> part = stackalloc double[Lanes.Pad(block.Count)];
            Vectors.Fill(part[..block.Count], 1);
            values?.AsSpan(block.Start, block.Count).CopyTo(part);
            add(block.Design(), part, sums);
        };

    /// <summary>The work finds zeros, and leaves its results.</summary>
    private static void ForEachRow(
        this WorkingDesign design, Memory<double> result, Execution execution, Action<DesignBlock, Span<double>> write)
    {
        new BlockPass(Write, execution).Over(RowsOf(design));

        void Write(Block block, Span<double> _)
        {
            Span<double> part = stackalloc double[Lanes.Pad(block.Count)];
            write(block.Design(), part);
            part[..block.Count].CopyTo(result.Span[block.Start..]);
        }
    }
}
