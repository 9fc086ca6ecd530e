namespace BayesGlm.Numerics;

/// <summary>
/// Where a sparse symmetric matrix has elements, and where its Cholesky factor then has. The leading columns of the
/// factor stay sparse. The rest would fill in, so they make a dense tail.
/// </summary>
internal sealed class SparsePattern
{
    /// <param name="size">The rows of the matrix.</param>
    /// <param name="rows">The row of each element of the lower triangle, which includes the whole diagonal.</param>
    /// <param name="columns">The column of each.</param>
    /// <param name="layers">The sparse columns, in runs within which no column touches another.</param>
    public SparsePattern(int size, int[] rows, int[] columns, Range[] layers)
    {
        (Size, Rows, Columns, Layers) = (size, rows, columns, layers);
        Sparse = layers.Length == 0 ? 0 : layers[^1].End.Value;
        Starts = new int[Sparse + 1];
        FactorRows = FindFill();
        Places = new int[rows.Length];
        Diagonal = new int[size];
        for (int e = 0; e < rows.Length; e++)
        {
            int column = columns[e];
            Places[e] = column < Sparse ? Starts[column] + RowsOf(column).BinarySearch(rows[e]) : -1;
            if (rows[e] == column)
            {
                Diagonal[column] = e;
            }
        }
    }

    public int Size { get; }

    public int[] Rows { get; }

    public int[] Columns { get; }

    public Range[] Layers { get; }

    /// <summary>The number of sparse columns.</summary>
    public int Sparse { get; }

    /// <summary>Where each sparse column of the factor begins among <see cref="FactorRows"/>.</summary>
    public int[] Starts { get; }

    /// <summary>The rows of each sparse column of the factor in turn, from the diagonal down.</summary>
    public int[] FactorRows { get; }

    /// <summary>For each element of the matrix, its place among those; −1 in the tail.</summary>
    public int[] Places { get; }

    /// <summary>The element on the diagonal of each column.</summary>
    public int[] Diagonal { get; }

    /// <summary>A rough count of the multiply-adds of a factorisation. Those of the tail go in vectors.</summary>
    public double Work => Enumerable.Range(0, Sparse).Sum(column => Math.Pow(RowsOf(column).Length + 4, 2) / 2)
        + (Math.Pow(Size - Sparse, 3) / 48);

    public ReadOnlySpan<int> RowsOf(int column) => FactorRows.AsSpan(Starts[column]..Starts[column + 1]);

    /// <summary>A column has its own rows, and those of each column whose first row below the diagonal it is.</summary>
    [MethodImpl(Lanes.Hot)]
    private int[] FindFill()
    {
        int[] firstElement = Unlinked(Size), nextElement = new int[Rows.Length];
        for (int e = Rows.Length - 1; e >= 0; e--)
        {
            (nextElement[e], firstElement[Columns[e]]) = (firstElement[Columns[e]], e);
        }

        int[] firstChild = Unlinked(Size), nextChild = new int[Sparse], lastSeenIn = Unlinked(Size);
        List<int> found = new(Rows.Length);
        for (int column = 0; column < Sparse; column++)
        {
            for (int e = firstElement[column]; e >= 0; e = nextElement[e])
            {
                Include(Rows[e], column);
            }

            for (int child = firstChild[column]; child >= 0; child = nextChild[child])
            {
                for (int place = Starts[child] + 1; place < Starts[child + 1]; place++)
                {
                    Include(found[place], column);
                }
            }

            int start = Starts[column];
            Starts[column + 1] = found.Count;
            found.Sort(start, found.Count - start, null);
            if (found.Count > start + 1)
            {
                int parent = found[start + 1];
                (nextChild[column], firstChild[parent]) = (firstChild[parent], column);
            }
        }

        return [.. found];

        void Include(int row, int column)
        {
            if (lastSeenIn[row] != column)
            {
                lastSeenIn[row] = column;
                found.Add(row);
            }
        }
    }

    private static int[] Unlinked(int count) => [.. Enumerable.Repeat(-1, count)];
}
