namespace BayesGlm.Design;

/// <summary>One column of a grouping factor, with an effect for each level.</summary>
/// <param name="Factor">The factor.</param>
/// <param name="Index">The place of the column in its factor.</param>
/// <param name="Start">The place of its first level's effect among all the effects.</param>
internal sealed record EffectColumn(int Factor, int Index, int Start);

/// <summary>The elements of Z′WZ in which two columns meet.</summary>
/// <param name="Later">The place of one column in the design.</param>
/// <param name="Earlier">That of the same column, or of an earlier one.</param>
/// <param name="Start">The place of the first element in the pattern.</param>
/// <param name="Cells">For each row, the one to which it adds.</param>
internal sealed record EffectPair(int Later, int Earlier, int Start, int[] Cells);

/// <summary>
/// The matrix Z as the engine uses it: its columns in the order of elimination, and the pattern of Z′WZ.
/// </summary>
internal sealed class GroupDesign
{
    private readonly Dictionary<(int Earlier, int Later), Crossing> crossings = [];

    /// <summary>The place of each factor's first column among <see cref="Columns"/>.</summary>
    private readonly int[] firstColumns;

    public GroupDesign(GroupFactor[] factors)
    {
        Factors = factors;
        Order = EliminationOrder.Of(factors);
        firstColumns = new int[factors.Length];
        List<EffectColumn> columns = [];
        foreach (int f in Order.Nested.Concat(Order.Crossed))
        {
            firstColumns[f] = columns.Count;
            for (int index = 0; index < factors[f].Width; index++)
            {
                columns.Add(new(f, index, Size));
                Size += factors[f].LevelCount;
            }
        }

        Columns = [.. columns];
        (Pairs, Pattern) = FindPattern();
    }

    /// <summary>The factors, in the model's order.</summary>
    public GroupFactor[] Factors { get; }

    public EliminationOrder Order { get; }

    public EffectColumn[] Columns { get; }

    public EffectPair[] Pairs { get; }

    public SparsePattern Pattern { get; }

    /// <summary>The number of effects.</summary>
    public int Size { get; }

    /// <summary>Where a column's effects lie among all the effects, a level at a time.</summary>
    public Range EffectsOf(int factor, int index)
    {
        int start = Columns[firstColumns[factor] + index].Start;
        return start..(start + Factors[factor].LevelCount);
    }

    /// <summary>The first of the pattern's elements in which two columns meet.</summary>
    public int StartOfPair(int factor, int index, int otherFactor, int otherIndex)
    {
        int one = firstColumns[factor] + index, other = firstColumns[otherFactor] + otherIndex;
        int later = Math.Max(one, other);
        return Pairs[(later * (later + 1) / 2) + Math.Min(one, other)].Start;
    }

    /// <summary>The elements in which two columns of one factor meet, a level at a time.</summary>
    public Range ElementsOf(int factor, int index, int otherIndex)
    {
        int start = StartOfPair(factor, index, factor, otherIndex);
        return start..(start + Factors[factor].LevelCount);
    }

    /// <summary>The cells of each pair of factors, the one that is eliminated earlier coming first.</summary>
    public IReadOnlyDictionary<(int Earlier, int Later), Crossing> Crossings => crossings;

    private (EffectPair[] Pairs, SparsePattern Pattern) FindPattern()
    {
        List<EffectPair> pairs = [];
        List<int> rows = [], columns = [];
        for (int a = 0; a < Columns.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Crossing cells = CellsOf(Columns[b].Factor, Columns[a].Factor);
                pairs.Add(new(a, b, rows.Count, cells.Cells));
                rows.AddRange(Shifted(cells.Second, Columns[a].Start));
                columns.AddRange(Shifted(cells.First, Columns[b].Start));
            }
        }

        Range[] layers = [.. Columns
            .Where(column => Order.Nested.Contains(column.Factor))
            .Select(column => EffectsOf(column.Factor, column.Index))];
        return ([.. pairs], new(Size, [.. rows], [.. columns], layers));

        static int[] Shifted(int[] levels, int start)
        {
            int[] shifted = new int[levels.Length];
            TensorPrimitives.Add(levels, start, shifted);
            return shifted;
        }
    }

    private Crossing CellsOf(int earlier, int later)
    {
        (GroupFactor first, GroupFactor second) = (Factors[earlier], Factors[later]);
        if (earlier == later)
        {
            int[] levels = [.. Enumerable.Range(0, first.LevelCount)];
            return new(first.Levels, levels, levels);
        }

        if (!crossings.TryGetValue((earlier, later), out Crossing? cells))
        {
            cells = Crossing.Of(first.Levels, first.LevelCount, second.Levels, second.LevelCount);
            crossings.Add((earlier, later), cells);
        }

        return cells;
    }
}
