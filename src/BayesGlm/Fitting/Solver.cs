using BayesGlm.Fitting.Limits;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting;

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

    /// <summary>The maximum or the limit. A solution to a like problem, with the same rows at the ends of their range, saves work.</summary>
    public static Solution Solve(Problem problem, Execution execution, int maxIterations = FitOptions.DefaultIterations, Solution? near = null)
    {
        NewtonRules rules = problem.Rules(maxIterations);
        if (near is { Status: FitStatus.Converged or FitStatus.Separated }
            && new Climb(problem with { Design = near.Problem.Design }, rules, execution).From(near.Point, near.Information, near.Separation) is { Status: not FitStatus.Unconverged } warm)
        {
            return warm;
        }

        (double[] start, Cholesky? curvature) = FitSample(problem, StartingPoints.Level(problem, execution), rules, execution);
        bool isLevel = problem.Design.Columns == (problem.Design.Constant < 0 ? 0 : 1);
        Solution? best = new Climb(problem, rules, execution).From(start, curvature, expectsEnd: isLevel);
        bool mayMissMaximum = !problem.Family.IsConcave && !isLevel && (long)problem.Design.Rows * problem.Size <= Small;
        if (!problem.Family.IsMultinomial && (best is null or { Status: FitStatus.Unconverged } || mayMissMaximum))
        {
            best = Better(best, new Climb(problem, rules, execution).From(StartingPoints.NearResponses(problem, execution)));
        }

        for (int turn = 0; turn < 3 && best is { Status: FitStatus.Unconverged } && problem.Family.MeanFunction.CrossesPole; turn++)
        {
            best = new Climb(best.Problem, rules, execution).From(StartingPoints.PastInfinity(best.Point, rules.Unit)) ?? best;
        }

        if (best is { Status: FitStatus.Unconverged } && Threshold.HasCorner(problem))
        {
            best = Threshold.Sharpen(problem, best, rules, execution) ?? best;
        }

        return best ?? throw new ConvergenceException(
            $"No coefficients were found that keep every mean of the {problem.Family} within its range. Add an intercept, check any offset, or choose another link.");
    }

    /// <summary>A higher point wins even if it is no maximum, for then the other is not the highest.</summary>
    public static Solution? Better(Solution? first, Solution? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        double slack = 1e-9 * (Math.Abs(first.Deviance) + Math.Abs(second.Deviance)) + 1e-13 * Math.Abs(first.Value);
        return second.Value > first.Value + (first.Status == FitStatus.Unconverged ? -slack : slack) ? second : first;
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

        var newton = new Newton(problem.Size, rules with { Tolerance = 0.02, Patience = 3, MaxIterations = 12, CurvatureCost = 0, IsCurvatureRough = false, EndsInFull = false });
        return newton.Maximise(problem.SumOf(problem.Terms(), execution, stride), start) == Outcome.Converged && !newton.Factor.IsBlurred
            ? (newton.Point, newton.Factor)
            : (start, null);
    }
}
