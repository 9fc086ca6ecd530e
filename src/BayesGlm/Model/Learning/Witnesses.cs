namespace BayesGlm.Model.Learning;

/// <summary>The rows that show which levels and extremes a source has, and the counts of its rows.</summary>
internal sealed record Witnesses(FirstRows[] Levels, Extremes[] Numbers, long Used, long Missing, double Observations)
{
    public IEnumerable<long> Rows() => Levels.SelectMany(levels => levels.Rows)
        .Concat(Numbers.SelectMany(extremes => new[] { extremes.LeastRow, extremes.GreatestRow }))
        .Where(row => row >= 0);

    /// <summary>Those of these rows and later ones. A partition without rows has no witnesses at all.</summary>
    public Witnesses Then(Witnesses later) => Numbers is [] && Levels is [] ? later
        : later is { Numbers: [], Levels: [] } ? this
        : new(
            [.. Levels.Zip(later.Levels, (own, theirs) => own.Then(theirs))],
            [.. Numbers.Zip(later.Numbers, (own, theirs) => own.Then(theirs))],
            Used + later.Used,
            Missing + later.Missing,
            Observations + later.Observations);
}

/// <summary>The least and greatest value of a variable, and the first row with each; −1 if it has no values.</summary>
internal sealed record Extremes(double Least, long LeastRow, double Greatest, long GreatestRow)
{
    public static Extremes None { get; } = new(double.PositiveInfinity, -1, double.NegativeInfinity, -1);

    public Extremes Then(Extremes later) => With(later.Least, later.LeastRow).With(later.Greatest, later.GreatestRow);

    public Extremes Then(NumericVariable numbers, RowSelection rows, long firstRow)
    {
        if (numbers.Summary.Minimum >= Least && numbers.Summary.Maximum <= Greatest)
        {
            return this;
        }

        (double least, long leastRow, double greatest, long greatestRow) = this;
        for (int place = 0; place < rows.Count; place++)
        {
            int row = rows.SourceIndex(place);
            double value = numbers.Values[row];
            (least, leastRow) = value < least ? (value, firstRow + row) : (least, leastRow);
            (greatest, greatestRow) = value > greatest ? (value, firstRow + row) : (greatest, greatestRow);
        }

        return new(least, leastRow, greatest, greatestRow);
    }

    private Extremes With(double value, long row)
    {
        Extremes low = row >= 0 && value < Least ? this with { Least = value, LeastRow = row } : this;
        return row >= 0 && value > Greatest ? low with { Greatest = value, GreatestRow = row } : low;
    }
}

/// <summary>How many levels there may be, and the message if there are more.</summary>
internal sealed record LevelLimit(int Most, string Refusal);

/// <summary>The first row with each level, or combination of levels, which is known by a hash of its labels.</summary>
internal sealed record FirstRows(LevelLimit Limit, long[] Keys, long[] Rows)
{
    public FirstRows Then(FirstRows later)
    {
        var search = new LevelSearch(Limit);
        foreach ((long key, long row) in Keys.Zip(Rows).Concat(later.Keys.Zip(later.Rows)))
        {
            search.Add(key, row);
        }

        return search.Found;
    }
}

/// <summary>Gathers <see cref="FirstRows"/>. Labels serve where codes would not, as a batch numbers its own.</summary>
internal sealed class LevelSearch(LevelLimit limit)
{
    private static readonly ConditionalWeakTable<string[], ulong[]> Hashes = [];

    private readonly Dictionary<long, long> firstRows = [];

    /// <summary>The levels of a single factor, once a row has been found for each.</summary>
    private string[]? exhausted;

    public FirstRows Found => new(limit, [.. firstRows.Keys], [.. firstRows.Values]);

    public void Add(long key, long row)
    {
        if (firstRows.TryAdd(key, row) && firstRows.Count > limit.Most)
        {
            throw new GlmException(limit.Refusal);
        }
    }

    public void Add(FactorVariable[] factors, RowSelection rows, long firstRow)
    {
        if (factors[0].Levels == exhausted)
        {
            return;
        }

        ulong[][] hashes = Array.ConvertAll(factors, factor => Hashes.GetValue(factor.Levels, HashesOf));
        for (int place = 0; place < rows.Count; place++)
        {
            (int row, ulong key) = (rows.SourceIndex(place), 0);
            for (int k = 0; k < factors.Length; k++)
            {
                key = RandomStream.Mix(key) + hashes[k][factors[k].Codes[row] + 1];
            }

            Add((long)key, firstRow + row);
        }

        if (factors is [{ HasMissing: false } only] && hashes[0].Skip(1).All(key => firstRows.ContainsKey((long)key)))
        {
            exhausted = only.Levels;
        }
    }

    /// <summary>The first is that of a missing value.</summary>
    private static ulong[] HashesOf(string[] levels) =>
        [0, .. levels.Select(level => level.Aggregate(1UL, (hash, letter) => RandomStream.Mix(hash) + letter))
            .Select(RandomStream.Mix)];
}
