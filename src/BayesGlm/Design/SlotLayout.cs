namespace BayesGlm.Design;

/// <summary>
/// Passes over the rows work in slots, one for each dense column and each cell of a factor term, so that a row touches
/// one slot a term whatever the contrasts. This maps vectors and matrices between slots and columns, once a pass.
/// </summary>
/// <remarks>
/// A table of products has the dense square first; then for each term one row a cell, holding its products with the
/// dense columns and with itself; then a table of cells by cells for each pair of terms.
/// </remarks>
internal sealed class SlotLayout
{
    private readonly WorkingColumn[] dense;
    private readonly FactorTerm[] factors;
    private readonly int[] densePlaces, cellStarts;
    private readonly int[][] pairStarts;

    public SlotLayout(WorkingColumn[] dense, FactorTerm[] factors, int columns)
    {
        this.dense = dense;
        this.factors = factors;
        densePlaces = Array.ConvertAll(dense, column => column.Index);
        Columns = columns;
        CellWidth = Lanes.Pad(dense.Length + 2);
        cellStarts = new int[factors.Length];
        Slots = dense.Length;
        for (int f = 0; f < factors.Length; f++)
        {
            cellStarts[f] = Slots;
            Slots += factors[f].Coding.Length;
        }

        long length = Lanes.Pad(dense.Length * dense.Length) + ((long)(Slots - dense.Length) * CellWidth);
        pairStarts = new int[factors.Length][];
        for (int f = 0; f < factors.Length; f++)
        {
            pairStarts[f] = new int[f];
            for (int g = 0; g < f; g++)
            {
                pairStarts[f][g] = (int)length;
                length += (long)factors[f].Coding.Length * factors[g].Coding.Length;
            }
        }

        TableLength = length < Array.MaxLength / 2
            ? Lanes.Pad((int)length)
            : throw GlmException.Of(
                $"The factors of this model have too many combinations of levels.",
                $"Merge levels or drop an interaction.");
    }

    private interface IProductVisitor
    {
        /// <summary>
        /// Element (i, j) of the matrix, and (j, i) too unless it is a square, holds factor × the table's element.
        /// </summary>
        void Visit(int element, int i, int j, double factor, bool isSquare);
    }

    public int Columns { get; }

    public int Slots { get; }

    public int TableLength { get; }

    /// <summary>The length of a cell's row in a table.</summary>
    public int CellWidth { get; }

    public int CellStart(int term) => cellStarts[term];

    public int CellRowsStart(int term) =>
        Lanes.Pad(dense.Length * dense.Length) + ((cellStarts[term] - dense.Length) * CellWidth);

    /// <summary>
    /// Where in its row a cell's product with itself lies. A multiplier must be squared, so it needs a place of its
    /// own.
    /// </summary>
    public int SquareAt(int term) => dense.Length + (factors[term].Multiplier is null ? 0 : 1);

    /// <summary>
    /// The start of the table whose rows are the cells of a term and whose columns are those of an earlier one.
    /// </summary>
    public int PairStart(int term, int earlier) => pairStarts[term][earlier];

    /// <summary>What a slot holds of each column.</summary>
    public Entry[] ColumnsOf(int slot)
    {
        int term = Array.FindLastIndex(cellStarts, start => start <= slot);
        return term < 0 ? [new(dense[slot].Index, 1)] : factors[term].Coding[slot - cellStarts[term]];
    }

    [MethodImpl(Lanes.Hot)]
    public void ToSlots(ReadOnlySpan<double> coefficients, Span<double> slots)
    {
        int slot = 0;
        foreach (WorkingColumn column in dense)
        {
            slots[slot++] = coefficients[column.Index];
        }

        foreach (FactorTerm term in factors)
        {
            foreach (Entry[] entries in term.Coding)
            {
                slots[slot++] = Entry.Dot(entries, coefficients);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void FromSlots(ReadOnlySpan<double> slots, Span<double> sums)
    {
        sums[..Columns].Clear();
        int slot = 0;
        foreach (WorkingColumn column in dense)
        {
            sums[column.Index] = slots[slot++];
        }

        foreach (FactorTerm term in factors)
        {
            foreach (Entry[] entries in term.Coding)
            {
                foreach (Entry entry in entries)
                {
                    sums[entry.Index] += entry.Value * slots[slot];
                }

                slot++;
            }
        }
    }

    /// <summary>Adds a table to a symmetric square of a matrix with rows <paramref name="stride"/> apart.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddToMatrix(ReadOnlySpan<double> table, Span<double> matrix, int stride) =>
        VisitProducts(new MatrixFiller(table, matrix, stride));

    /// <summary>The table whose sum against a row's products of slots is x′Mx.</summary>
    public void ToTable(ReadOnlySpan<double> matrix, int stride, Span<double> table)
    {
        table[..TableLength].Clear();
        VisitProducts(new TableFiller(table, matrix, stride));
    }

    [MethodImpl(Lanes.Inline)]
    private void VisitProducts<TVisitor>(TVisitor visitor)
        where TVisitor : IProductVisitor, allows ref struct
    {
        VisitDenseProducts(visitor);
        if (factors.Length > 0)
        {
            VisitCellProducts(visitor);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void VisitDenseProducts<TVisitor>(TVisitor visitor)
        where TVisitor : IProductVisitor, allows ref struct
    {
        int[] places = densePlaces;
        for (int a = 0; a < places.Length; a++)
        {
            (int row, int place) = (a * places.Length, places[a]);
            for (int b = 0; b < a; b++)
            {
                visitor.Visit(row + b, place, places[b], 1, false);
            }

            visitor.Visit(row + a, place, place, 1, true);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void VisitCellProducts<TVisitor>(TVisitor visitor)
        where TVisitor : IProductVisitor, allows ref struct
    {
        for (int f = 0; f < factors.Length; f++)
        {
            for (int cell = 0; cell < factors[f].Coding.Length; cell++)
            {
                int row = CellRowsStart(f) + (cell * CellWidth);
                foreach (Entry own in factors[f].Coding[cell])
                {
                    for (int b = 0; b < dense.Length; b++)
                    {
                        visitor.Visit(row + b, own.Index, dense[b].Index, own.Value, false);
                    }

                    foreach (Entry other in factors[f].Coding[cell])
                    {
                        visitor.Visit(row + SquareAt(f), own.Index, other.Index, own.Value * other.Value, true);
                    }

                    for (int g = 0; g < f; g++)
                    {
                        Entry[][] coding = factors[g].Coding;
                        for (int otherCell = 0; otherCell < coding.Length; otherCell++)
                        {
                            foreach (Entry other in coding[otherCell])
                            {
                                int pair = pairStarts[f][g] + (cell * coding.Length) + otherCell;
                                visitor.Visit(pair, own.Index, other.Index, own.Value * other.Value, false);
                            }
                        }
                    }
                }
            }
        }
    }

    private readonly ref struct MatrixFiller(ReadOnlySpan<double> table, Span<double> matrix, int stride)
        : IProductVisitor
    {
        private readonly ReadOnlySpan<double> table = table;
        private readonly Span<double> matrix = matrix;

        [MethodImpl(Lanes.Inline)]
        public void Visit(int element, int i, int j, double factor, bool isSquare)
        {
            double product = factor * table[element];
            matrix[(i * stride) + j] += product;
            if (!isSquare)
            {
                matrix[(j * stride) + i] += product;
            }
        }
    }

    private readonly ref struct TableFiller(Span<double> table, ReadOnlySpan<double> matrix, int stride)
        : IProductVisitor
    {
        private readonly Span<double> table = table;
        private readonly ReadOnlySpan<double> matrix = matrix;

        [MethodImpl(Lanes.Inline)]
        public void Visit(int element, int i, int j, double factor, bool isSquare) =>
            table[element] += factor * (matrix[(i * stride) + j] + (isSquare ? 0 : matrix[(j * stride) + i]));
    }
}
