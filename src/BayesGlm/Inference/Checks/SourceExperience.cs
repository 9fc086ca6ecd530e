using BayesGlm.Formulas;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Checks;

/// <summary>
/// The experience of a source. It keeps the rows in a bounded number of pools, and wherever the order within a pool
/// matters a further pass splits it. What the pools cannot answer is found by reading the source again.
/// </summary>
internal sealed class SourceExperience : Experience
{
    /// <summary>The pools that one pass gathers, which take about 100 bytes each.</summary>
    public const int UsualPools = 1 << 17;

    /// <summary>The passes that an exact order may take, each over its own range of rates.</summary>
    private const int MostPasses = 16;

    /// <summary>Beyond those, a pool that hides an order has at most this share of the rivals.</summary>
    private const double LargestShare = 1e-4;

    /// <summary>Room for so many parts of each pool that is split makes sure that the widest are.</summary>
    private const int Parts = 16;

    private readonly KnownSource source;
    private readonly Execution execution;
    private readonly PoolRows byRate;
    private readonly Pools pools;

    /// <summary>From the first reading of the source.</summary>
    public SourceExperience(FitState fit, KnownSource source, Likelihood rows, int mostPools, Execution execution)
        : base(rows.Sample)
    {
        (this.source, this.execution, byRate) = (source, execution, new(fit, mostPools));
        pools = byRate.Over(rows, execution).Pools;
        double hidden = Enumerable.Range(0, pools.Count).Sum(pool => Keys(pools, pool));
        if (IsRanked && hidden <= (double)MostPasses * mostPools)
        {
            pools = Split(byRate, rows, pools, all => Where(all, pool => all.Rows[pool] > mostPools));
            ChanceAbove = ExactChance(rows);
        }
        else if (IsRanked)
        {
            pools = Split(byRate, rows, pools, Large);
            (ChanceAbove, Warning) = (pools.ChanceAbove(HasTrials), Bound());
        }

        pools = Split(byRate, rows, pools, all => AtEdges(all, Deciles));
    }

    protected override double? ChanceAbove { get; }

    public override (string[]? Levels, Pools Pools) ByColumn(string name) =>
        source.Read(execution, rows => ByColumn(name, rows), name);

    protected override Pools ForBins(int bins) => AtEdges(pools, bins).Any(pools.IsWide)
        ? source.Read(execution, rows => Split(byRate, rows, pools, all => AtEdges(all, bins)))
        : pools;

    /// <summary>The most keys that a pool can hold, as far as their order goes.</summary>
    private static double Keys(Pools pools, int pool) => pools.IsWide(pool) ? pools.Rows[pool] : 0;

    private static IEnumerable<int> Where(Pools pools, Func<int, bool> holds) =>
        Enumerable.Range(0, pools.Count).Where(holds);

    private static IEnumerable<int> AtEdges(Pools pools, int bins) => pools.Ranking.AtEdges(pools.Exposures, bins);

    private (string[]? Levels, Pools Pools) ByColumn(string name, Likelihood rows)
    {
        (Likelihood sample, DesignEncoding encoding) = (rows.Sample, rows.Model.Encoding);
        PoolRows byColumn = byRate with { Column = name };
        if (HeldExperience.ColumnOf(name, encoding, sample.Source, sample.Rows) is not FactorVariable factor)
        {
            return (null, Split(byColumn, rows, byColumn.Over(rows, execution).Pools, all => AtEdges(all, Deciles)));
        }

        // A factor of numbers has only the levels of the rows at hand, and the fit knows them all.
        bool isPlain = encoding.Compiled.Predictors.Any(each => each.Name == name && each.Relabelling is null);
        string[] levels = (isPlain ? encoding.State.ComputedLevels.GetValueOrDefault(name) : null) ?? factor.Levels;
        return (levels, (byColumn with { Levels = levels, Most = int.MaxValue }).Over(rows, execution).Pools);
    }

    /// <summary>Splits the chosen pools, and chooses again, until none that is chosen hides an order.</summary>
    private Pools Split(PoolRows job, Likelihood rows, Pools all, Func<Pools, IEnumerable<int>> choose)
    {
        while (choose(all).Where(all.IsWide).OrderBy(pool => all.Lows[pool]).ToArray() is [_, ..] wide)
        {
            Pools chosen = all.Take(wide);
            job = job with { Ranges = (chosen.Lows, chosen.Highs), Most = Math.Max(byRate.Most, Parts * wide.Length) };
            all = all.Take([.. Enumerable.Range(0, all.Count).Except(wide)]).Append(job.Over(rows, execution).Pools);
        }

        return all;
    }

    /// <summary>The pools settle every pair of rows but those within one stretch, which is split in its turn.</summary>
    private double? ExactChance(Likelihood rows)
    {
        double pairs = Vectors.Sum(pools.Actual) * Vectors.Sum(pools.Rivals(HasTrials));
        double? chance = pools.ChanceAbove(HasTrials);
        foreach (Pools stretch in chance is null ? [] : Stretches())
        {
            Pools fine = Split(byRate, rows, stretch, all => Enumerable.Range(0, all.Count));
            double own = Vectors.Sum(stretch.Actual) * Vectors.Sum(stretch.Rivals(HasTrials));
            chance += own / pairs * (fine.ChanceAbove(HasTrials) - stretch.ChanceAbove(HasTrials)) ?? 0;
        }

        return chance;
    }

    /// <summary>Whole runs of ties, with about as many keys as one pass can gather.</summary>
    private IEnumerable<Pools> Stretches()
    {
        List<int> stretch = [];
        double keys = 0;
        foreach (ArraySegment<int> run in pools.Ranking.Runs)
        {
            double more = run.Sum(pool => Keys(pools, pool));
            if (keys > 0 && keys + more > byRate.Most)
            {
                yield return pools.Take([.. stretch]);
                (stretch, keys) = ([], 0);
            }

            stretch.AddRange(run);
            keys += more;
        }

        if (keys > 0)
        {
            yield return pools.Take([.. stretch]);
        }
    }

    private IEnumerable<int> Large(Pools all)
    {
        double[] rivals = all.Rivals(HasTrials);
        double most = LargestShare * Vectors.Sum(rivals);
        return Where(all, pool => rivals[pool] > most);
    }

    /// <summary>Each pair within a pool was counted as half, and may be none or a whole one.</summary>
    private string? Bound()
    {
        double[] actual = pools.Ranking.Sums(pools.Actual), rivals = pools.Ranking.Sums(pools.Rivals(HasTrials));
        double pairs = pools.Ranking.Runs.Select((run, k) => run.Any(pools.IsWide) ? actual[k] * rivals[k] : 0).Sum();
        double bound = pairs / Vectors.Sum(actual) / Vectors.Sum(rivals) / (HasTrials ? 2 : 1);

        // A twentieth more keeps it a bound when it is rounded.
        return !(bound > 0) ? null
            : $"{(HasTrials ? "Auc" : "Gini")} is within {TextTable.Number(1.05 * bound, 2)} of its exact value: "
                + "the source has too many different predictions to sort, so the closest count as tied.";
    }
}
