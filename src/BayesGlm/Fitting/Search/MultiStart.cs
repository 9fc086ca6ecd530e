using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Looks for the other maxima of a function that need not be concave. Each maximum that it finds suggests more starts.
/// </summary>
internal sealed class MultiStart
{
    /// <summary>The most maxima from which to search on, and to keep.</summary>
    private const int MostMaxima = 6;
    private const int RoughIterations = 15;

    /// <summary>The points at which the way between two ends is tested for a dip.</summary>
    private const int Probes = 12;

    /// <summary>A sample with fewer rows than this for each coefficient has maxima of its own making.</summary>
    private const int SampleRowsPerCoefficient = 20;

    private readonly LogPosterior posterior;
    private readonly StoppingRule stop;
    private readonly Execution execution;
    private readonly Solution first;
    private readonly List<Solution> maxima = [];
    private readonly List<Solution> unfinished = [];
    private Solution best;

    private MultiStart(LogPosterior posterior, Solution first, StoppingRule stop, Execution execution)
    {
        // A separation is stated in the columns in which it was found.
        this.posterior = first.Separation is null ? posterior : posterior.InColumnsOf(first.Posterior);
        this.first = best = first;
        this.stop = stop;
        this.execution = execution;
        Add(first);
    }

    private IObjective Objective => field ??= (first.Separation?.Limit(posterior) ?? posterior).Objective(execution);

    /// <summary>The highest solution, with any lower maxima as its rivals. Others already known take part.</summary>
    public static Solution Search(
        LogPosterior posterior, Solution first, Solution?[] others, StoppingRule stop, Execution execution)
    {
        var search = new MultiStart(posterior, first, stop, execution);
        Array.ForEach(others, search.Add);
        search.TrySample();
        search.TryPeaksOfPrior();
        int untried = posterior.Rows.IsWhole ? search.TryOutliers() : search.TryOutliersOfSample();
        Solution best = search.best;
        IEnumerable<Solution> rivals = search.maxima.Where(other => other != best && !search.IsSameHill(best, other));
        return best with
        {
            Rivals = [.. rivals.OrderByDescending(other => other.Value).Take(MostMaxima)],
            IsOvertopped = search.IsOvertopped(),
            UntriedOutliers = untried,
        };
    }

    /// <summary>A prior with long tails can make a peak near its centre and another near the data's estimate.</summary>
    private void TryPeaksOfPrior()
    {
        List<Solution> explored = [];
        while (explored.Count < MostMaxima && !explored.Contains(best) && best.Information is { } information)
        {
            Solution top = best;
            explored.Add(top);
            double[] coefficients = top.UserPoint();
            var peaks = posterior.Prior.Each.SelectMany(term => term.OtherPeaks(coefficients, VarianceOf));
            foreach ((Entry[] function, double shift) in peaks.Take(SearchEffort.MostLoneRows(posterior)))
            {
                double[] start = [.. top.Point];
                Vectors.AddScaled(start, shift / VarianceOf(function), CovariancesOf(function).Covariances);
                Climb(new((top with { Point = start }).PointIn(posterior, execution)));
            }

            double VarianceOf(Entry[] function) => CovariancesOf(function).Variance;

            (double[] Covariances, double Variance) CovariancesOf(Entry[] function)
            {
                Entry[] working = top.Posterior.Parameters.ToWorking(function);
                double[] covariances = Entry.ToDense(working, top.Point.Length);
                information.Solve(covariances);
                Vectors.Scale(covariances, posterior.Dispersion);
                return (covariances, Entry.Dot(working, covariances));
            }
        }
    }

    /// <summary>Returns how many there was no time for.</summary>
    private int TryOutliers()
    {
        TryRestarts();
        return TryLoneRows();
    }

    /// <summary>
    /// The same where only a sample is at hand. It has the extremes of every column, which count for far more there, so
    /// any maximum that they make in all the rows shows in it.
    /// </summary>
    private int TryOutliersOfSample()
    {
        if (best.Status != FitStatus.Converged || OnTopOf(posterior.OnSample) is not { } search)
        {
            return 0;
        }

        int untried = search.TryOutliers();
        ClimbFromOthersOf(search);
        return untried;
    }

    private void TryRestarts()
    {
        int suspects = SearchEffort.Suspects(posterior, best, stop.Unit, execution);
        if (suspects == 0)
        {
            return;
        }

        var restarts = new Restarts(posterior, first.Point, suspects, execution);
        foreach (Restart restart in restarts.WithoutDistantRows())
        {
            Climb(restart);
        }

        List<Solution> explored = [];
        Solution? HighestUnexplored() => maxima.Except(explored).MaxBy(maximum => maximum.Value);
        while (explored.Count < Math.Min(2 * suspects, MostMaxima) && HighestUnexplored() is { } next)
        {
            explored.Add(next);
            foreach (Restart restart in restarts.Around(next))
            {
                Climb(restart);
            }
        }
    }

    /// <summary>
    /// With a slope for each level, each level's outlier gives a choice of its own, and there are too many combinations
    /// to visit. So each choice is tried from the best so far. Returns how many there was no time for.
    /// </summary>
    private int TryLoneRows()
    {
        int[] lone = best.IsMaximum ? SearchEffort.LoneRows(best, stop.Unit, execution) : [];
        var restarts = new Restarts(posterior, first.Point, suspects: 1, execution);
        if (lone.Length > 1)
        {
            Climb(restarts.Releasing(best, lone));
        }

        int most = SearchEffort.MostLoneRows(posterior);
        foreach (int row in lone.Take(most).TakeWhile(_ => best.IsMaximum))
        {
            Climb(restarts.Switching(best, row));
        }

        return Math.Max(lone.Length - most, 0);
    }

    /// <summary>
    /// A maximum that rests on many rows of a large likelihood shows in a sample of them too, where a search is cheap.
    /// </summary>
    private void TrySample()
    {
        int count = SearchEffort.SmallRows(posterior);
        bool suitsSample = count < posterior.Rows.Count && count >= SampleRowsPerCoefficient * posterior.Size;
        if (posterior.Family.IsConcave || !suitsSample || best.Status != FitStatus.Converged)
        {
            return;
        }

        if (OnTopOf(SampleOf(Math.Min(count, posterior.Sample.Rows))) is { } search)
        {
            search.TryRestarts();
            ClimbFromOthersOf(search);
        }
    }

    /// <summary>A search of some of the rows, from their maximum near the best; null if they have none there.</summary>
    private MultiStart? OnTopOf(LogPosterior sample)
    {
        StoppingRule sampleStop = sample.SuitableStop(execution, stop.MaxIterations);
        Solution? own = new LocalSearch(sample, sampleStop, execution).From(best.PointIn(posterior, execution));
        return own is { Status: FitStatus.Converged } ? new(sample, own, sampleStop, execution) : null;
    }

    private void ClimbFromOthersOf(MultiStart search)
    {
        IEnumerable<Solution> others = search.maxima.Where(other => other != search.first);
        foreach (Solution other in others.OrderByDescending(other => other.Value).Take(2))
        {
            Climb(new(other.PointIn(search.posterior, execution)));
        }
    }

    /// <summary>The function on a stratified sample of its rows, which are weighted up to stand for all.</summary>
    private LogPosterior SampleOf(int count)
    {
        Batch whole = posterior.Sample;
        var random = new RandomStream(0, 0);
        int[] kept = [.. Enumerable.Range(0, count).Select(k => (int)((k + random.Uniform()) * whole.Rows / count))];
        double factor = (double)posterior.Rows.Count / count;
        RowTotals totals = whole.Responses.Select(values => Array.ConvertAll(kept, row => factor * values[row]));
        return posterior with { Rows = whole.Take(kept, totals), PriorRows = null };
    }

    private void Climb(Restart restart)
    {
        double[] start = restart.Reweighted is { } totals
            ? RoughClimb(posterior.WithResponses(totals).Objective(execution), restart.Point).Point
            : restart.Point;

        // Columns that suited a distant start may have lost digits on the way, so such a climb is repeated from its
        // end.
        Solution? end = Solver.From(posterior, start, stop, execution, first.Separation);
        if (end is not null && !end.Posterior.SharesColumnsWith(posterior))
        {
            end = Solver.From(posterior, end.PointIn(posterior, execution), stop, execution, first.Separation);
        }

        Add(end);
    }

    /// <summary>An estimate is better than the end of an unfinished climb, however high that is.</summary>
    private void Add(Solution? solution)
    {
        if (solution is null)
        {
            return;
        }

        if (solution.Status == FitStatus.Unconverged)
        {
            unfinished.Add(solution);
            best = best.Status == FitStatus.Unconverged ? Solver.Better(best, solution)! : best;
            return;
        }

        best = best.Status == FitStatus.Unconverged ? solution : Solver.Better(best, solution)!;
        if (solution.IsMaximum && !maxima.Exists(known => IsSameHill(known, solution)))
        {
            maxima.Add(solution);
        }

        if (maxima.Count > 2 * MostMaxima)
        {
            maxima.Remove(maxima.MinBy(maximum => maximum.Value)!);
        }
    }

    private bool IsOvertopped() => best.IsMaximum && !posterior.IsUnbounded && unfinished.Exists(RisesAboveBest);

    /// <summary>An unfinished climb's own value may rest on rounding, so it is measured afresh.</summary>
    private bool RisesAboveBest(Solution end)
    {
        if (!(end.Lead(best) > 0))
        {
            return false;
        }

        double[] start = StartingPoints.BackFromInfinity(posterior, end, stop.Unit, execution, onOtherSide: false);
        double reached = RoughClimb(Objective, start).Value;
        return reached > ValueAt(best.PointIn(posterior, execution)) + (1e3 * best.Slack(best));
    }

    private Evaluation RoughClimb(IObjective objective, double[] start)
    {
        StoppingRule rough = stop.Roughly(RoughIterations);
        var newton = new Newton(objective, rough, execution, posterior.Held, posterior.SuitablePolicy());
        newton.Maximise(start);
        return newton.Current;
    }

    /// <summary>
    /// Two ends are one maximum, or the lower is a mere saddle, if the objective does not dip on the way between them.
    /// </summary>
    private bool IsSameHill(Solution one, Solution other)
    {
        (Solution lower, Solution higher) = one.Lead(other) < 0 ? (one, other) : (other, one);
        double[] from = lower.PointIn(posterior, execution), to = higher.PointIn(posterior, execution);
        if (from.Zip(to).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-5 * (stop.Unit + Math.Abs(pair.First))))
        {
            return true;
        }

        // The hills can differ in width by any factor, so the probes crowd towards the lower one.
        double floor = ValueAt(from) - lower.Slack(higher);
        double[] Probe(double share) => [.. from.Zip(to, (start, end) => double.Lerp(start, end, share))];
        return Enumerable.Range(1, Probes).All(halvings => ValueAt(Probe(Math.ScaleB(1, -halvings))) >= floor);
    }

    /// <summary>NaN where the point is not valid.</summary>
    private double ValueAt(double[] point) => Objective.At(point) is { IsValid: true } at ? at.Value : double.NaN;
}
