using System.Runtime.InteropServices;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>What some batches add to the middle of a design-based sandwich.</summary>
/// <param name="Middle">The lower triangle, from the units and strata that lie within one batch.</param>
/// <param name="Table">By <see cref="SurveyKey"/>, the total scores so far of some that do not.</param>
internal sealed record SurveySums(double[] Middle, Dictionary<long, double[]> Table);

/// <summary>
/// The middle of a design-based sandwich. A cluster that lies within one batch is squared at once. One that is split
/// over several waits in a table until its total is known, and each pass fills one table.
/// </summary>
/// <param name="Density">The density of a row.</param>
/// <param name="Point">The working coefficients.</param>
/// <param name="Sampled">The units that were sampled, by the level of their stratum.</param>
internal sealed record SurveyScores(RowDensity Density, double[] Point, double[] Sampled) : RowsJob<SurveySums>
{
    /// <summary>A table takes 16 MB, of which each of its rows spends a few cells on being found.</summary>
    private const int TableCells = 1 << 21, Overhead = 8;

    private Posing? Posing { get; init; }

    /// <summary>The keys of split clusters and strata, in ascending order. A table takes the first of them.</summary>
    private long[] Split { get; init; } = [];

    private bool IsFirstPass { get; init; } = true;

    private int TableRows => TableCells / (Point.Length + Overhead);

    /// <summary>The lower triangle, given the units that were sampled in each stratum.</summary>
    public static double[] Middle(
        Likelihood likelihood,
        LogPosterior posterior,
        double[] point,
        SurveyUnits survey,
        double[] sampled,
        Execution execution)
    {
        Entry[] byLevel = [.. survey.StratumLevels.Zip(sampled, (level, units) => new Entry(level, units))];
        var job = new SurveyScores(posterior.Density, point, Entry.ToDense(byLevel, survey.StratumLevels.Max() + 1));
        if (survey is SurveyDesign design)
        {
            return job.Of([(posterior.Whole, likelihood, design)], execution).Middle;
        }

        job = job with { Posing = ((IPosedRows)posterior.Rows).Posing, Split = ((StreamedSurvey)survey).Split };
        double[] middle = job.Squared(job.Over(likelihood, execution), execution);
        foreach (long[] keys in job.Split.Chunk(job.TableRows).Skip(1))
        {
            SurveySums sums = (job with { Split = keys, IsFirstPass = false }).Over(likelihood, execution);
            job.Squared(sums with { Middle = middle }, execution);
        }

        return middle;
    }

    public override SurveySums Of(IEnumerable<Likelihood> batches, Execution execution) =>
        Of(batches.Select(data => (Posing!.Pose(data), data, new SurveyDesign(data))), execution);

    public override SurveySums Merge(SurveySums earlier, SurveySums later)
    {
        Vectors.AddScaled(earlier.Middle, 1, later.Middle);
        foreach ((long key, double[] total) in later.Table)
        {
            Vectors.AddScaled(RowOf(earlier.Table, key), 1, total);
        }

        return earlier;
    }

    private SurveySums Of(IEnumerable<(Batch Rows, Likelihood Data, SurveyDesign Design)> batches, Execution execution)
    {
        var sums = new SurveySums(new double[IsFirstPass ? Point.Length * Point.Length : 0], []);
        foreach ((Batch rows, Likelihood data, SurveyDesign design) in batches)
        {
            var products = ScoreProducts.At(rows, Density, Point, sums.Middle, execution);
            if (IsFirstPass && design.Clusters is null)
            {
                (int[]? strata, double[]? frequencies) = (data.Strata?.Codes, data.Frequencies);
                products.AddRows(row => Factor(strata?[row] ?? 0, isWhole: false) / (frequencies?[row] ?? 1));
            }

            foreach ((long key, Grouping groups, int group) in design.ClustersAndStrata())
            {
                int place = Array.BinarySearch(Split, key);
                if (place < 0 && IsFirstPass)
                {
                    products.TotalOf(groups[group]).AddSquareTo(sums.Middle, Factor(key));
                }
                else if (place >= 0 && place < TableRows)
                {
                    products.TotalOf(groups[group]).AddTo(RowOf(sums.Table, key));
                }
            }
        }

        return sums;
    }

    /// <summary>The middle, with the squares of a table's totals added to it.</summary>
    private double[] Squared(SurveySums sums, Execution execution)
    {
        var total = new SparseSum(Point.Length);
        foreach (long key in sums.Table.Keys.Order())
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            total.Add(Basis.Sparse(sums.Table[key]), 1);
            total.AddSquareTo(sums.Middle, Factor(key));
            total.Clear();
        }

        return sums.Middle;
    }

    private double[] RowOf(Dictionary<long, double[]> table, long key) =>
        CollectionsMarshal.GetValueRefOrAddDefault(table, key, out _) ??= new double[Point.Length];

    private double Factor(long key) => Factor(SurveyKey.StratumOf(key), SurveyKey.IsStratum(key));

    // A stratum of n units with scores u adds n / (n − 1) × Σ (u − ū)² = n / (n − 1) × Σ u² − (Σ u)² / (n − 1).
    private double Factor(int stratum, bool isWhole) => (isWhole ? -1 : Sampled[stratum]) / (Sampled[stratum] - 1);
}
