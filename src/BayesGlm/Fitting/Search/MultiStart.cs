using BayesGlm.Design;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>Looks for the other maxima of an objective that need not be concave. Each maximum that it finds suggests more starts.</summary>
internal sealed class MultiStart
{
    /// <summary>The most maxima from which to search on, and to keep.</summary>
    private const int MostMaxima = 6;

    /// <summary>A start needs only to lie on the right hill.</summary>
    private const double RoughTolerance = 0.02;
    private const int RoughIterations = 15;

    /// <summary>The points at which the way between two ends is tested for a dip.</summary>
    private const int Probes = 12;

    /// <summary>A sample with fewer rows than this for each coefficient has maxima of its own making.</summary>
    private const int SampleRowsPerCoefficient = 20;

    private readonly Problem problem;
    private readonly NewtonRules rules;
    private readonly Execution execution;
    private readonly Solution first;
    private readonly List<Solution> maxima = [];
    private readonly List<Solution> unfinished = [];
    private Solution best;

    private MultiStart(Problem problem, Solution first, NewtonRules rules, Execution execution)
    {
        // A separation is stated in the columns in which it was found.
        this.problem = first.Separation is null ? problem : problem with { Design = first.Problem.Design };
        (this.first, best, this.rules, this.execution) = (first, first, rules, execution);
        Add(first);
    }

    private IObjective Objective => field ??= (first.Separation?.Limit(problem) ?? problem).Objective(execution);

    /// <summary>The highest solution, with any lower maxima as its rivals. Others that are known already take part.</summary>
    public static Solution Search(Problem problem, Solution first, IEnumerable<Solution> others, NewtonRules rules, Execution execution)
    {
        var search = new MultiStart(problem, first, rules, execution);
        foreach (Solution other in others)
        {
            search.Add(other);
        }

        search.TrySample();
        search.TryRestarts();
        int untried = search.TryLoneRows();
        Solution best = search.best;
        IEnumerable<Solution> rivals = search.maxima.Where(other => other != best && !search.IsSameHill(best, other));
        return best with
        {
            Rivals = [.. rivals.OrderByDescending(other => other.Lead(best)).Take(MostMaxima)],
            IsOvertopped = search.IsOvertopped(),
            UntriedOutliers = untried,
        };
    }

    private static double[] Between(double[] from, double[] to, double share) => [.. from.Zip(to, (start, end) => double.Lerp(start, end, share))];

    private void TryRestarts()
    {
        int suspects = SearchEffort.Suspects(problem, best, rules.Unit, execution);
        if (suspects == 0)
        {
            return;
        }

        var restarts = new Restarts(problem, first.Point, suspects, execution);
        foreach (Restart restart in restarts.WithoutDistantRows())
        {
            Climb(restart);
        }

        List<Solution> explored = [];
        while (explored.Count < Math.Min(2 * suspects, MostMaxima) && maxima.Except(explored).MaxBy(maximum => maximum.Lead(best)) is { } next)
        {
            explored.Add(next);
            foreach (Restart restart in restarts.Around(next))
            {
                Climb(restart);
            }
        }
    }

    /// <summary>
    /// With a slope for each level, each level's outlier gives a choice of its own, and there are too many combinations to visit.
    /// So each choice is tried from the best so far. Returns how many there was no time for.
    /// </summary>
    private int TryLoneRows()
    {
        int[] lone = best.IsMaximum ? SearchEffort.LoneRows(best, rules.Unit, execution) : [];
        var restarts = new Restarts(problem, first.Point, suspects: 1, execution);
        if (lone.Length > 1)
        {
            Climb(restarts.Releasing(best, lone));
        }

        int most = SearchEffort.MostLoneRows(problem);
        foreach (int row in lone.Take(most).TakeWhile(_ => best.IsMaximum))
        {
            Climb(restarts.Switching(best, row));
        }

        return Math.Max(lone.Length - most, 0);
    }

    /// <summary>A maximum that rests on many rows of a large likelihood shows in a sample of them too, where a search is cheap.</summary>
    private void TrySample()
    {
        int rows = problem.Design.Rows, count = SearchEffort.SmallRows(problem);
        if (problem.Family.IsConcave || count >= rows || count < SampleRowsPerCoefficient * problem.Size || best.Status != FitStatus.Converged)
        {
            return;
        }

        var random = new RandomStream(0, 0);
        int[] kept = [.. Enumerable.Range(0, count).Select(k => (int)((k + random.Uniform()) * rows / count))];
        Problem sample = SampleOf(kept);
        NewtonRules sampleRules = sample.Rules(rules.MaxIterations);
        if (new LocalSearch(sample, sampleRules, execution).From(best.PointIn(problem.Design, execution)) is not { Status: FitStatus.Converged } own)
        {
            return;
        }

        var search = new MultiStart(sample, own, sampleRules, execution);
        search.TryRestarts();
        foreach (Solution other in search.maxima.Where(other => other != own).OrderByDescending(other => other.Lead(own)).Take(2))
        {
            Climb(new(other.PointIn(sample.Design, execution)));
        }
    }

    /// <summary>The problem on some of its rows, which are weighted up to stand for all.</summary>
    private Problem SampleOf(int[] kept)
    {
        double factor = (double)problem.Design.Rows / kept.Length;
        double[] Take(double[] values) => Array.ConvertAll(kept, row => factor * values[row]);
        var totals = new RowTotals(Array.ConvertAll(problem.Totals.Totals, Take), Take(problem.Totals.Weights));
        double[]? offset = problem.Offset is null ? null : DesignMatrix.Gather(problem.Offset, kept);
        return problem with { Design = problem.Design.Take(kept), Totals = totals, Data = totals, Offset = offset, JeffreysTotals = null };
    }

    private void Climb(Restart restart)
    {
        double[] start = restart.Reweighted is { } totals
            ? RoughClimb((problem with { Totals = totals, JeffreysTotals = null }).Objective(execution), restart.Point).Point
            : restart.Point;

        // Columns that suited a distant start may have lost digits on the way, so such a climb is repeated from its end.
        Solution? end = Solver.From(problem, start, rules, execution, first.Separation);
        if (end is not null && end.Problem.Design != problem.Design)
        {
            end = Solver.From(problem, end.PointIn(problem.Design, execution), rules, execution, first.Separation);
        }

        if (end is not null)
        {
            Add(end);
        }
    }

    /// <summary>An estimate is better than the end of an unfinished climb, however high that is.</summary>
    private void Add(Solution solution)
    {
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
            maxima.Remove(maxima.MinBy(maximum => maximum.Lead(best))!);
        }
    }

    /// <summary>Whether an unfinished climb rose above the best. Its own value may rest on rounding, so it is measured afresh.</summary>
    private bool IsOvertopped() => best.IsMaximum && !problem.IsUnbounded && unfinished.Exists(end =>
        end.Lead(best) > 0
        && RoughClimb(Objective, StartingPoints.BackFromInfinity(problem, end, rules.Unit, execution, onOtherSide: false)).Value
            > ValueAt(best.PointIn(problem.Design, execution)) + (1e3 * Solver.Slack(best, best)));

    private Evaluation RoughClimb(IObjective objective, double[] start)
    {
        var newton = new Newton(problem.Size, rules with { Tolerance = RoughTolerance, MaxIterations = RoughIterations, EndsInFull = false }, execution);
        newton.Maximise(objective, start);
        return newton.Current;
    }

    /// <summary>Two ends are one maximum, or the lower is a mere saddle, if the objective does not dip on the way between them.</summary>
    private bool IsSameHill(Solution one, Solution other)
    {
        (Solution lower, Solution higher) = one.Lead(other) < 0 ? (one, other) : (other, one);
        (double[] from, double[] to) = (lower.PointIn(problem.Design, execution), higher.PointIn(problem.Design, execution));
        if (from.Zip(to).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-5 * (rules.Unit + Math.Abs(pair.First))))
        {
            return true;
        }

        // The hills can differ in width by any factor, so the probes crowd towards the lower one.
        double floor = ValueAt(from) - Solver.Slack(lower, higher);
        return Enumerable.Range(1, Probes).All(halvings => ValueAt(Between(from, to, Math.ScaleB(1, -halvings))) >= floor);
    }

    /// <summary>NaN where the point is not valid.</summary>
    private double ValueAt(double[] point)
    {
        Evaluation at = new Evaluation(problem.Size).Ask(point, Derivatives.Gradient);
        Objective.Evaluate(at);
        return at.IsValid ? at.Value : double.NaN;
    }
}
