namespace BayesGlm.Design;

/// <summary>
/// One thread's view of one block of rows, with its products in the slots of <see cref="SlotLayout"/>.
/// Spans over rows are padded to whole vectors, and those passed in must be 0 in the padding.
/// </summary>
internal sealed partial class DesignBlock(WorkingDesign design)
{
    private readonly SlotLayout layout = design.Layout;
    private readonly FactorTerm[] factors = design.Factors;
    private readonly double[] products = new double[design.Factors.Length > 0 ? design.BlockRows : 0];

    /// <summary>The length of a row of the dense columns that is followed by a 1, in whole vectors.</summary>
    private readonly int rowWidth = (design.Dense.Length + Lanes.Count) & -Lanes.Count;

    private AlignedBuffer? ownTile;
    private AlignedBuffer? scratch;
    private AlignedBuffer? denseRows;
    private bool hasDenseRows;
    private (AlignedBuffer Buffer, int Start)? tile;

    public int Start { get; private set; }

    public int Count { get; private set; }

    public int Padded => Lanes.Pad(Count);

    /// <summary>The dense columns of the block, which are packed when first needed.</summary>
    private Tile Dense
    {
        [MethodImpl(Lanes.Hot)]
        get
        {
            (AlignedBuffer buffer, int start) = tile ??= design.Load(Start / design.BlockRows, ref ownTile);
            return design.TileAt(buffer, start, Padded);
        }
    }

    /// <summary>The data's own arrays have no padding, so a last block that needs some is packed.</summary>
    private bool ReadsInPlace => design.IsReadInPlace && Count == Padded;

    [MethodImpl(Lanes.Hot)]
    public void MoveTo(int block)
    {
        Start = block * design.BlockRows;
        Count = design.RowsIn(block);
        (tile, hasDenseRows) = (null, false);
    }

    /// <summary>sums += Xc.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddProduct(ReadOnlySpan<double> slots, Span<double> sums)
    {
        if (ReadsInPlace)
        {
            TileKernels.Best.AddProduct(design.Dense, Start, slots, sums[..Count]);
        }
        else
        {
            TileKernels.Best.AddProduct(Dense, slots, sums);
        }

        AddFactorProduct(slots, sums);
    }

    /// <summary>slots += X′v.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddTransposed(ReadOnlySpan<double> values, Span<double> slots)
    {
        if (ReadsInPlace)
        {
            TileKernels.Best.AddTransposed(design.Dense, Start, values[..Count], slots);
        }
        else
        {
            TileKernels.Best.AddTransposed(Dense, values, slots);
        }

        AddFactorsTransposed(values, slots);
    }

    /// <summary>table += X′WX.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddGram(ReadOnlySpan<double> weights, Span<double> table)
    {
        TileKernels.Best.AddGram(Dense, weights, Scratch(), table);
        for (int f = 0; f < factors.Length; f++)
        {
            Span<double> cellRows = table.Slice(layout.CellRowsStart(f), factors[f].Coding.Length * layout.CellWidth);
            TileKernels.Best.ScatterRows(
                DenseRows(rowWidth), Cells(f), Multiplied(weights, f), cellRows, layout.CellWidth);
            if (factors[f].Multiplier is not null)
            {
                ReadOnlySpan<double> squares = Multiplied(Multiplied(weights, f), f);
                Span<double> firstSquare = cellRows[layout.SquareAt(f)..];

                // Cell × (width − 1) + cell is the start of the cell's own row.
                CellKernels.ScatterPairs(Cells(f), layout.CellWidth - 1, Cells(f), squares, firstSquare);
            }

            for (int g = 0; g < f; g++)
            {
                ReadOnlySpan<double> crossProducts = Multiplied(Multiplied(weights, f), g);
                Span<double> pairs = table[layout.PairStart(f, g)..];
                CellKernels.ScatterPairs(Cells(f), factors[g].Coding.Length, Cells(g), crossProducts, pairs);
            }
        }
    }

    /// <summary>
    /// table += X′WZ for the same rows of another design Z, with a row of its slots for each slot here. Each costs one
    /// Z′v.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void AddCrossProducts(DesignBlock other, ReadOnlySpan<double> weights, Span<double> table)
    {
        Span<double> weighted = Scratch()[..Padded];
        Tile x = Dense;
        int width = other.layout.Slots;
        for (int j = 0; j < x.Columns; j++)
        {
            TileKernels.Best.MultiplyEach(x.Values.Slice(j * x.Stride, Padded), weights, weighted);
            other.AddTransposed(weighted, table[(j * width)..]);
        }

        for (int f = 0; f < factors.Length; f++)
        {
            ReadOnlySpan<int> cells = Cells(f);
            ReadOnlySpan<double> values = Multiplied(weights, f);
            for (int cell = 0; cell < factors[f].Coding.Length; cell++)
            {
                weighted.Clear();
                for (int i = 0; i < cells.Length; i++)
                {
                    weighted[i] = cells[i] == cell ? values[i] : 0;
                }

                other.AddTransposed(weighted, table[((layout.CellStart(f) + cell) * width)..]);
            }
        }
    }

    /// <summary>Writes x′Mx for each row, given M as a table.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void QuadraticForms(ReadOnlySpan<double> table, Span<double> forms)
    {
        TileKernels.Best.QuadraticForms(Dense, table, forms);
        for (int f = 0; f < factors.Length; f++)
        {
            Span<double> sums = Scratch()[..Count];
            ReadOnlySpan<double> cellRows = table[layout.CellRowsStart(f)..];
            TileKernels.Best.GatherRows(DenseRows(rowWidth), Cells(f), cellRows, layout.CellWidth, sums);
            if (factors[f].Multiplier is not null)
            {
                ReadOnlySpan<double> firstSquare = cellRows[layout.SquareAt(f)..];
                CellKernels.GatherPairs(Cells(f), layout.CellWidth - 1, Cells(f), Multipliers(f), firstSquare, sums);
            }

            for (int g = 0; g < f; g++)
            {
                ReadOnlySpan<double> pairs = table[layout.PairStart(f, g)..];
                CellKernels.GatherPairs(Cells(f), factors[g].Coding.Length, Cells(g), Multipliers(g), pairs, sums);
            }

            Vectors.AddScaled(forms[..Count], 1, Multiplied(sums, f));
        }
    }

    /// <summary>
    /// So much of each row of the dense columns. After them comes a 1, which meets the cell itself, and then zeros.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private Strided DenseRows(int length)
    {
        Span<double> rows = (denseRows ??= RowsEndingInOne()).Slice(0, design.BlockRows * rowWidth);
        if (!hasDenseRows)
        {
            Dense.CopyByRows(rows, rowWidth);
            hasDenseRows = true;
        }

        return new(rows, Count, length, rowWidth);
    }

    private AlignedBuffer RowsEndingInOne()
    {
        var rows = new AlignedBuffer(design.BlockRows * rowWidth);
        for (int row = 0; row < design.BlockRows; row++)
        {
            rows.Slice(row * rowWidth, rowWidth)[design.Dense.Length] = 1;
        }

        return rows;
    }

    [MethodImpl(Lanes.Inline)]
    private void AddFactorProduct(ReadOnlySpan<double> slots, Span<double> sums)
    {
        for (int f = 0; f < factors.Length; f++)
        {
            CellKernels.Gather(Cells(f), Multipliers(f), slots[layout.CellStart(f)..], sums);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void AddFactorsTransposed(ReadOnlySpan<double> values, Span<double> slots)
    {
        for (int f = 0; f < factors.Length; f++)
        {
            CellKernels.Scatter(Cells(f), Multiplied(values, f), slots[layout.CellStart(f)..]);
        }
    }

    private ReadOnlySpan<int> Cells(int term) => factors[term].Cells.AsSpan(Start, Count);

    private ReadOnlySpan<double> Multipliers(int term) =>
        factors[term].Multiplier is { } values ? values.AsSpan(Start, Count) : default;

    private Span<double> Scratch()
    {
        int length = design.BlockRows * TileKernels.PanelColumns;
        return (scratch ??= new AlignedBuffer(length)).Slice(0, length);
    }

    /// <summary>
    /// The values times a term's multipliers, if it has any. The result lasts until the next call, and may be passed to
    /// it.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private ReadOnlySpan<double> Multiplied(ReadOnlySpan<double> values, int term)
    {
        ReadOnlySpan<double> multipliers = Multipliers(term);
        for (int i = 0; i < multipliers.Length; i++)
        {
            products[i] = values[i] * multipliers[i];
        }

        return multipliers.IsEmpty ? values : products;
    }
}
