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

/// <summary>What all the batches of some rows share of their groups.</summary>
/// <param name="Order">The order of the factors.</param>
/// <param name="Crossings">For each pair of factors in that order, the levels that meet, with no rows.</param>
internal sealed record GroupStructure(EliminationOrder Order, Crossing[] Crossings);

/// <summary>
/// The matrix Z as the engine uses it: its columns in the order of elimination, and the pattern of Z′WZ.
/// </summary>
internal sealed class GroupDesign
{
    private readonly OrderedDictionary<(int Earlier, int Later), Crossing> crossings = [];

    /// <summary>The place of each factor's first column among <see cref="Columns"/>.</summary>
    private readonly int[] firstColumns;

    /// <summary>The levels that meet in each pair of columns.</summary>
    private readonly List<Crossing> cellsOfPairs = [];

    /// <param name="factors">The factors.</param>
    /// <param name="structure">Where the rows are a batch of others, what they share with them.</param>
    public GroupDesign(GroupFactor[] factors, GroupStructure? structure = null)
    {
        Factors = factors;
        Order = structure?.Order ?? EliminationOrder.Of(factors);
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
        Pairs = FindPairs(structure?.Crossings);
    }

    /// <summary>The factors, in the model's order.</summary>
    public GroupFactor[] Factors { get; }

    public EliminationOrder Order { get; }

    public EffectColumn[] Columns { get; }

    public EffectPair[] Pairs { get; }

    /// <summary>A batch of a source never needs its own.</summary>
    public SparsePattern Pattern => LazyInitializer.EnsureInitialized(ref field, FindPattern);

    /// <summary>The number of the pattern's elements.</summary>
    public int Elements => Pairs is [.., EffectPair last] ? last.Start + cellsOfPairs[^1].Count : 0;

    public GroupStructure Structure => new(Order, [.. crossings.Values.Select(each => each with { Cells = [] })]);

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

    private EffectPair[] FindPairs(Crossing[]? known)
    {
        List<EffectPair> pairs = [];
        for (int a = 0, start = 0; a < Columns.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Crossing cells = CellsOf(Columns[b].Factor, Columns[a].Factor, known);
                pairs.Add(new(a, b, start, cells.Cells));
                cellsOfPairs.Add(cells);
                start += cells.Count;
            }
        }

        return [.. pairs];
    }

    private SparsePattern FindPattern()
    {
        List<int> rows = [], columns = [];
        foreach ((EffectPair pair, Crossing cells) in Pairs.Zip(cellsOfPairs))
        {
            rows.AddRange(Shifted(cells.Second, Columns[pair.Later].Start));
            columns.AddRange(Shifted(cells.First, Columns[pair.Earlier].Start));
        }

        Range[] layers = [.. Columns
            .Where(column => Order.Nested.Contains(column.Factor))
            .Select(column => EffectsOf(column.Factor, column.Index))];
        return new(Size, [.. rows], [.. columns], layers);

        static int[] Shifted(int[] levels, int start)
        {
            int[] shifted = new int[levels.Length];
            TensorPrimitives.Add(levels, start, shifted);
            return shifted;
        }
    }

    private Crossing CellsOf(int earlier, int later, Crossing[]? known)
    {
        (GroupFactor first, GroupFactor second) = (Factors[earlier], Factors[later]);
        if (earlier == later)
        {
            int[] levels = [.. Enumerable.Range(0, first.LevelCount)];
            return new(first.Levels, levels, levels);
        }

        if (!crossings.TryGetValue((earlier, later), out Crossing? cells))
        {
            cells = known?[crossings.Count].For(first.Levels, first.LevelCount, second.Levels)
                ?? Crossing.Of(first.Levels, first.LevelCount, second.Levels, second.LevelCount);
            crossings.Add((earlier, later), cells);
        }

        return cells;
    }
}
