using BayesGlm.Design;
using BayesGlm.Numerics;

namespace BayesGlm.Rows;

/// <summary>Whole products of a working design, each one pass, for work outside the Newton loop.</summary>
internal static class DesignProducts
{
    /// <summary>Xγ, plus the offset if there is one.</summary>
    public static double[] Times(this WorkingDesign design, ReadOnlySpan<double> coefficients, Execution execution, double[]? offset = null)
    {
        double[] product = GC.AllocateUninitializedArray<double>(design.Rows);
        design.Times(coefficients, product, execution, offset);
        return product;
    }

    public static void Times(this WorkingDesign design, ReadOnlySpan<double> coefficients, Memory<double> product, Execution execution, double[]? offset = null)
    {
        double[] slots = new double[design.Layout.Slots];
        design.Layout.ToSlots(coefficients, slots);
        design.ForEachRow(product, execution, (block, values) =>
        {
            Fill(values, offset, block, 0);
            block.AddProduct(slots, values);
        });
    }

    /// <summary>x′Mx for each row, M being a square within a matrix whose rows are <paramref name="stride"/> apart.</summary>
    public static double[] QuadraticForms(this WorkingDesign design, ReadOnlySpan<double> matrix, int stride, Execution execution)
    {
        double[] table = new double[design.Layout.TableLength];
        design.Layout.ToTable(matrix, stride, table);
        double[] forms = GC.AllocateUninitializedArray<double>(design.Rows);
        design.ForEachRow(forms, execution, (block, values) => block.QuadraticForms(table, values));
        return forms;
    }

    /// <summary>X′v.</summary>
    public static double[] TransposeTimes(this WorkingDesign design, double[] values, Execution execution)
    {
        double[] product = new double[design.Columns];
        design.Layout.FromSlots(design.Sum(design.Layout.Slots, values, 1, execution, (block, v, sums) => block.AddTransposed(v, sums)), product);
        return product;
    }

    /// <summary>X′WX in full, by rows; X′X if there are no weights. A stride above 1 takes only a sample of the blocks.</summary>
    public static double[] Gram(this WorkingDesign design, double[]? weights, Execution execution, int stride = 1)
    {
        double[] gram = new double[design.Columns * design.Columns];
        Span<double> table = design.Sum(design.Layout.TableLength, weights, stride, execution, (block, w, sums) => block.AddGram(w, sums));
        design.Layout.AddToMatrix(table, gram, design.Columns);
        return gram;
    }

    private static Span<double> Sum(
        this WorkingDesign design, int length, double[]? values, int stride, Execution execution, Action<DesignBlock, Span<double>, Span<double>> add) =>
        new BlockSweep(design, length, execution).Run(
            (block, _, sums) =>
            {
                Span<double> part = stackalloc double[block.Padded];
                Fill(part, values, block, 1);
                add(block, part, sums);
            },
            length,
            stride);

    private static void ForEachRow(this WorkingDesign design, Memory<double> result, Execution execution, Action<DesignBlock, Span<double>> write) =>
        new BlockSweep(design, 0, execution).Run(
            (block, _, _) =>
            {
                Span<double> part = stackalloc double[block.Padded];
                write(block, part);
                part[..block.Count].CopyTo(result.Span[block.Start..]);
            },
            0);

    private static void Fill(Span<double> part, double[]? values, DesignBlock block, double otherwise)
    {
        Vectors.Fill(part[..block.Count], otherwise);
        values?.AsSpan(block.Start, block.Count).CopyTo(part);
    }
}
