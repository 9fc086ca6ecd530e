using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Search;

/// <summary>Solves a problem, choosing where to start.</summary>
internal static class Solver
{
    /// <summary>A fit to this many rows for each coefficient is within a few per cent of the full one, curvature included.</summary>
    private const int SampleRowsPerCoefficient = 1000;

    /// <summary>A sample of a greater share of the rows would save nothing.</summary>
    private const int LeastStride = 6;

    /// <summary>A sample of this share costs little, and the larger it is, the fewer passes follow.</summary>
    private const int MostStride = 20;

    /// <summary>Up to this many rows times coefficients, a second start costs too little to notice.</summary>
    private const int Small = 1_000_000;

    /// <summary>
    /// The highest maximum or the limit. A solution to a like problem, with the same rows at the ends of their range, saves work,
    /// and then only its own hill is climbed.
    /// </summary>
    public static Solution Solve(Problem problem, Execution execution, int maxIterations = FitOptions.DefaultIterations, Solution? near = null)
    {
        NewtonRules rules = problem.Rules(maxIterations);
        if (near is { IsMaximum: true }
            && new LocalSearch(problem with { Design = near.Problem.Design }, rules, execution).From(near.Point, near.Information, near.Separation) is { Status: not FitStatus.Unconverged } warm)
        {
            return warm;
        }

        (double[] start, Cholesky? curvature) = FitSample(problem, StartingPoints.Level(problem, execution), rules, execution);
        Solution? first = Rescue(problem, new LocalSearch(problem, rules, execution).From(start, curvature, expectsEnd: problem.IsLevel), rules, execution);
        Solution? second = null;
        bool mayMissMaximum = !problem.Family.IsConcave && !problem.IsLevel && (long)problem.Design.Rows * problem.Size <= Small;
        if (!problem.Family.IsMultinomial && (first is null or { Status: FitStatus.Unconverged } || mayMissMaximum))
        {
            second = From(problem, StartingPoints.NearResponses(problem, execution), rules, execution);
        }

        Solution best = Better(first, second) ?? throw new ConvergenceException(
            $"No coefficients were found that keep every mean of the {problem.Family} within its range. Add an intercept, check any offset, or choose another link.");
        return problem.MayHaveSeveralMaxima ? MultiStart.Search(problem, best, new[] { first, second }.OfType<Solution>(), rules, execution) : best;
    }

    /// <summary>The highest maximum, given a solution from one start.</summary>
    public static Solution SearchFrom(Problem problem, Solution first, Execution execution, int maxIterations = FitOptions.DefaultIterations) =>
        problem.MayHaveSeveralMaxima ? MultiStart.Search(problem, first, [], problem.Rules(maxIterations), execution) : first;

    /// <summary>A higher point wins even if it is no maximum, for then the other is not the highest, unless nothing can be.</summary>
    public static Solution? Better(Solution? first, Solution? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        if (first.Problem.IsUnbounded && first.IsMaximum != second.IsMaximum)
        {
            return first.IsMaximum ? first : second;
        }

        double slack = Slack(first, second);
        return second.Lead(first) > (first.Status == FitStatus.Unconverged ? -slack : slack) ? second : first;
    }

    /// <summary>How far the values of two solutions can differ by rounding and by where their climbs stopped.</summary>
    public static double Slack(Solution first, Solution second) =>
        (1e-9 * (Math.Abs(first.Deviance) + Math.Abs(second.Deviance))) + (1e-13 * Math.Abs(first.Value));

    /// <summary>The end of a climb from one start; null if the start is not valid.</summary>
    public static Solution? From(Problem problem, double[] start, NewtonRules rules, Execution execution, Separation? known = null) =>
        Rescue(problem, new LocalSearch(problem, rules, execution).From(start, known: known), rules, execution);

    /// <summary>Goes on from a climb that ended at the pole of the inverse link, or on the corner of Whittemore's.</summary>
    private static Solution? Rescue(Problem problem, Solution? end, NewtonRules rules, Execution execution)
    {
        for (int turn = 0; turn < 3 && end is { Status: FitStatus.Unconverged } && problem.Family.MeanFunction.CrossesPole; turn++)
        {
            end = new LocalSearch(problem, rules, execution).From(StartingPoints.BackFromInfinity(problem, end, rules.Unit, execution, onOtherSide: true)) ?? end;
        }

        return end is { Status: FitStatus.Unconverged } && Threshold.HasCorner(problem) ? Threshold.Sharpen(problem, end, rules, execution) ?? end : end;
    }

    /// <summary>On large data, a fit to a sample of the rows replaces the first and dearest steps.</summary>
    private static (double[] Point, Cholesky? Curvature) FitSample(Problem problem, double[] start, NewtonRules rules, Execution execution)
    {
        int rowsEach = problem.Design.Rows / Math.Max(problem.Size, 1);
        int stride = Math.Min(Math.Clamp(rowsEach / SampleRowsPerCoefficient, LeastStride, MostStride), problem.Design.Blocks / 16);
        if (stride < LeastStride || rowsEach < SampleRowsPerCoefficient || problem.Design.Columns < 2 || !problem.Family.IsConcave || problem.Family.MeanFunction.IsBounded)
        {
            return (start, null);
        }

        var newton = new Newton(problem.Size, rules with { Tolerance = 0.02, Patience = 3, MaxIterations = 12, CurvatureCost = 0, IsCurvatureRough = false, EndsInFull = false }, execution);
        return newton.Maximise(problem.SumOf(problem.Terms(), execution, stride), start) == Outcome.Converged && !newton.Factor.IsIllConditioned
            ? (newton.Point, newton.Factor)
            : (start, null);
    }
}
