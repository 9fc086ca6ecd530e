namespace BayesGlm.Design;

/// <summary>A dense working column, with its place among all the columns.</summary>
internal sealed record WorkingColumn(int Index, double[]? Values, double Centre = 0, double Scale = 1)
    : ScaledColumn(Values, Centre, Scale);

/// <summary>
/// The design as the engine uses it, XT: no element is much above 1 in size, so a step in γ bounds the change in η.
/// It shares the data's arrays. A column that is in neither the dense nor the factor part is zero.
/// </summary>
internal sealed class WorkingDesign
{
    private const int LeastBlockRows = 128;

    /// <summary>Half of a small second-level cache, in doubles.</summary>
    private const int TileBudget = 32 * 1024;

    private AlignedBuffer? packedTiles;

    public WorkingDesign(int rows, WorkingColumn[] dense, FactorTerm[] factors, Basis basis, int? blockRows = null)
    {
        Rows = rows;
        Dense = dense;
        Factors = factors;
        Basis = basis;
        Layout = new SlotLayout(dense, factors, basis.Columns);
        blockRows ??= Math.Clamp((TileBudget / Math.Max(dense.Length, 1)) & -64, LeastBlockRows, TileKernels.MostRows);
        BlockRows = Math.Min(Lanes.Pad(Math.Max(rows, 1)), blockRows.Value);
        IsReadInPlace = Array.TrueForAll(dense, column => column.HasModerateScale);
        if (Blocks == 1)
        {
            KeepPacked();
        }
    }

    public int Rows { get; }

    public int Columns => Basis.Columns;

    public WorkingColumn[] Dense { get; }

    /// <summary>The factor terms, coded over working columns.</summary>
    public FactorTerm[] Factors { get; }

    public Basis Basis { get; }

    /// <summary>The most by which a column was scaled up after cancellation, and its rounding errors with it.</summary>
    public double Magnification { get; private init; } = 1;

    /// <summary>The log of the determinant of all the changes of columns since the design was standardised.</summary>
    public double LogVolume { get; private init; }

    public SlotLayout Layout { get; }

    public int BlockRows { get; }

    public int Blocks => (Rows + BlockRows - 1) / BlockRows;

    /// <summary>The column of ones; −1 if there is none.</summary>
    public int Constant => Array.Find(Dense, column => column.Values is null)?.Index ?? -1;

    /// <summary>Whether Xc and X′v are best taken from the data's own arrays, and not from tiles.</summary>
    public bool IsReadInPlace { get; private set; }

    /// <summary>The extra vector keeps the columns of a tile from competing for one set of the cache.</summary>
    private int TileStride => BlockRows + Lanes.Widest;

    public int TileLength => Dense.Length * TileStride;

    /// <summary>So many rows, with no columns.</summary>
    public static WorkingDesign Empty(int rows) => new(rows, [], [], new([], 0));

    /// <summary>The user's columns as they are, for work that needs no well-conditioned ones.</summary>
    public static WorkingDesign AsStated(DesignMatrix x) => new(
        x.Rows,
        Array.ConvertAll(x.Dense, column => new WorkingColumn(column.Column, column.Values)),
        x.Factors,
        new([.. Enumerable.Range(0, x.Columns).Select(Entry[] (j) => [new(j, 1)])], x.Columns));

    /// <summary>A column of ones.</summary>
    public static WorkingDesign Ones(int rows) => new(rows, [new(0, null)], [], Basis.Unit);

    /// <summary>
    /// Keeps a packed copy of the dense columns, which pays where they are read thousands of times. Call it before any
    /// pass.
    /// </summary>
    public void KeepPacked()
    {
        if (packedTiles is null && (long)Blocks * TileLength < Array.MaxLength / 2)
        {
            var tiles = new AlignedBuffer(Blocks * TileLength);
            for (int block = 0; block < Blocks; block++)
            {
                Pack(block, tiles.Slice(block * TileLength, TileLength));
            }

            packedTiles = tiles;
            IsReadInPlace = false;
        }
    }

    public int RowsIn(int block) => Math.Min(BlockRows, Rows - (block * BlockRows));

    /// <summary>Where a block's dense part lies: in the kept copy, or packed now into the caller's buffer.</summary>
    public (AlignedBuffer Buffer, int Start) Load(int block, ref AlignedBuffer? own)
    {
        if (packedTiles is not null)
        {
            return (packedTiles, block * TileLength);
        }

        own ??= new AlignedBuffer(TileLength);
        Pack(block, own.Slice(0, TileLength));
        return (own, 0);
    }

    [MethodImpl(Lanes.Hot)]
    public Tile TileAt(AlignedBuffer buffer, int start, int rows) =>
        new(buffer.Slice(start, TileLength), rows, Dense.Length, TileStride);

    /// <summary>One row in full.</summary>
    public double[] Row(int row)
    {
        double[] values = new double[Columns];
        CopyRow(row, values);
        return values;
    }

    public void CopyRow(int row, Span<double> values)
    {
        values.Clear();
        foreach (WorkingColumn column in Dense)
        {
            values[column.Index] = ValueOf(column, row);
        }

        foreach (FactorTerm term in Factors)
        {
            term.CopyRow(row, values);
        }
    }

    /// <summary>One row, without the zeros of its factors, written into room for an entry a column.</summary>
    public ReadOnlySpan<Entry> SparseRow(int row, Span<Entry> room)
    {
        int count = 0;
        foreach (WorkingColumn column in Dense)
        {
            room[count++] = new(column.Index, ValueOf(column, row));
        }

        foreach (FactorTerm term in Factors)
        {
            count += term.CopyEntries(row, room[count..]);
        }

        return room[..count];
    }

    /// <summary>
    /// The design with some columns replaced: by new values, or by zeros if there are none. The scale is the
    /// determinant of the change, as when a column less a combination of others was scaled up by so much.
    /// </summary>
    public WorkingDesign Replace(IReadOnlyDictionary<int, (double[]? Values, Entry[] MadeOf)> columns, double scale = 1)
    {
        (WorkingColumn[] dense, FactorTerm[] factors) = Renumber(j => columns.ContainsKey(j) ? -1 : j);
        IEnumerable<WorkingColumn> replaced = columns
            .Where(column => column.Value.Values is not null)
            .Select(column => new WorkingColumn(column.Key, column.Value.Values));
        Entry[] MadeOf(Entry[] vector, int j) => columns.TryGetValue(j, out var column) ? column.MadeOf : vector;
        Entry[][] vectors = [.. Basis.Vectors.Select(MadeOf)];
        return new(Rows, [.. dense, .. replaced], factors, Basis with { Vectors = vectors })
        {
            Magnification = Math.Max(Magnification, scale),
            LogVolume = LogVolume + Math.Log(scale),
        };
    }

    public WorkingDesign InBlocksOf(int blockRows) =>
        blockRows == BlockRows ? this : With(Rows, Dense, Factors, Basis, blockRows);

    /// <summary>The same design with the columns of its factors written out.</summary>
    public WorkingDesign AllDense()
    {
        WorkingColumn Written(IGrouping<int, FactorTerm> owners)
        {
            (FactorTerm term, double[] row, double[] values) = (owners.First(), new double[Columns], new double[Rows]);
            for (int i = 0; i < Rows; i++)
            {
                row[owners.Key] = 0;
                term.CopyRow(i, row);
                values[i] = row[owners.Key];
            }

            return new(owners.Key, values);
        }

        var columns = from term in Factors from cell in term.Coding from entry in cell group term by entry.Index;
        return With(Rows, [.. Dense, .. columns.Select(Written)], [], Basis);
    }

    /// <summary>The given rows, in the same working columns.</summary>
    public WorkingDesign Take(int[] kept)
    {
        WorkingColumn Taken(WorkingColumn column) =>
            column.Values is null ? column : column with { Values = DesignMatrix.Gather(column.Values, kept) };
        FactorTerm[] factors = Array.ConvertAll(Factors, term => term.Take(kept));
        return With(kept.Length, Array.ConvertAll(Dense, Taken), factors, Basis);
    }

    public WorkingDesign Without(bool[] dropped)
    {
        if (!dropped.Contains(true))
        {
            return this;
        }

        int next = 0;
        int[] positions = Array.ConvertAll(dropped, isDropped => isDropped ? -1 : next++);
        return Among(positions, Basis with { Vectors = [.. Basis.Vectors.Where((_, j) => !dropped[j])] });
    }

    /// <summary>
    /// These columns at the given places of another design, whose other columns are zero. A place of −1 drops one.
    /// </summary>
    public WorkingDesign Among(int[] places, Basis basis)
    {
        (WorkingColumn[] dense, FactorTerm[] factors) = Renumber(j => places[j]);
        return With(Rows, dense, factors, basis);
    }

    private WorkingDesign With(
        int rows, WorkingColumn[] dense, FactorTerm[] factors, Basis basis, int? blockRows = null) =>
        new(rows, dense, factors, basis, blockRows) { Magnification = Magnification, LogVolume = LogVolume };

    private static double ValueOf(WorkingColumn column, int row) =>
        column.Values is null ? 1 : (column.Values[row] - column.Centre) * column.Scale;

    private (WorkingColumn[] Dense, FactorTerm[] Factors) Renumber(Func<int, int> position) => (
        [.. Dense.Select(column => column with { Index = position(column.Index) }).Where(column => column.Index >= 0)],
        [.. Factors
            .Select(term => term.Recode(entry => entry with { Index = position(entry.Index) }))
            .Where(term => term.Coding.Any(entries => entries.Length > 0))]);

    [MethodImpl(Lanes.Hot)]
    private void Pack(int block, Span<double> tile)
    {
        int start = block * BlockRows, count = RowsIn(block), padded = Lanes.Pad(count);
        for (int j = 0; j < Dense.Length; j++)
        {
            WorkingColumn column = Dense[j];
            Span<double> packed = tile.Slice(j * TileStride, padded);
            TileKernels.Best.Pack(column.Rows(start, count), column.Centre, column.Scale, packed);
        }
    }
}
