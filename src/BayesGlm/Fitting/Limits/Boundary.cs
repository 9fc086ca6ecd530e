using BayesGlm.Families.Densities;
using BayesGlm.Families.Moments;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Limits;

/// <summary>The ends of η's range, under a link that does not keep the mean within its own: getting inside them, and finding a maximum on them.</summary>
internal static class Boundary
{
    /// <summary>A gap below this share of the coefficients' scale is as good as none.</summary>
    private const double Touching = 1e-11;

    private const int BarrierStages = 14;

    /// <summary>A point near this one with every η inside its range, if there is any such point.</summary>
    public static double[] MoveInside(Problem problem, double[] point, Execution execution)
    {
        if (!problem.Family.MeanFunction.IsBounded)
        {
            return point;
        }

        (double lower, double upper) = problem.Family.MeanFunction.PredictorRange;
        NewtonRules rules = problem.Rules(50) with { CurvatureCost = 0, IsCurvatureRough = false };
        for (double share = 0.25; share > 1e-9 && !Gaps(problem, point, execution).All(gap => gap > 0); share /= 16)
        {
            double margin = share * Math.Min(rules.Unit, upper - lower);
            var newton = new Newton(problem.Size, rules, execution);
            newton.Maximise(new Objective(problem.Design, new ShortfallTerms(new(lower + margin, upper - margin)), problem.Offset, execution), point);
            point = newton.Point;
        }

        return point;
    }

    /// <summary>The rows whose η is within rounding of an end of its range.</summary>
    public static int[] TouchingRows(Problem problem, double[] point, double unit, Execution execution) =>
        problem.Family.MeanFunction.IsBounded ? RowsAtEnd(problem, point, unit, Gaps(problem, point, execution), null) : [];

    /// <summary>The row whose mean has come nearest to an end of its range; null if none is near.</summary>
    public static int? RowAtEnd(Problem problem, double[] point)
    {
        (MeanFunction function, double[] weights) = (problem.Family.MeanFunction, problem.Totals.Weights);
        double[] means = problem.Predictors(point, Execution.Default);
        function.ToMeans(means);
        double[] gaps = Array.ConvertAll(means, mean => Math.Min(mean - function.MeanRange.Lower, function.MeanRange.Upper - mean));
        int row = Array.IndexOf(gaps, gaps.Min());
        return gaps[row] < 1e-4 * Math.Abs(Vectors.Sum(problem.Totals.Totals[0])) / Vectors.Sum(weights) || !(gaps[row] > 0) ? row : null;
    }

    /// <summary>
    /// Follows the maximum while a barrier at the ends fades (an interior-point path). The rows whose gaps are still closing
    /// at the last stage are on the boundary; if there are none, the point is next to an ordinary maximum. The barrier's
    /// weights grow very unequal, so the problem may come back in other columns, unless other terms stand in for the family's.
    /// </summary>
    public static (Problem Problem, double[] Point, int[] Rows, int Iterations) FollowBarrier(Problem problem, double[] start, NewtonRules rules, Execution execution, RowTerms? terms = null)
    {
        var barrier = new BarrierTerms(terms ?? problem.Terms(), problem.Family.MeanFunction.PredictorRange, rules.Unit);
        Objective objective = problem.SumOf(barrier, execution);
        Evaluation first = new Evaluation(objective.Size).Ask(start, Derivatives.Gradient, wantsMisfit: true);
        objective.Evaluate(first);

        // The deviance bounds what can be gained, and a barrier costs about its strength in each row.
        barrier.Strength = (first.Deviance + (1e-6 * first.Magnitude)) / problem.Design.Rows;
        (double[] point, int[] closing, int iterations) = ([.. start], [], 0);
        (double[]? gaps, Cholesky? curvature) = (null, null);
        for (int stage = 0; stage < BarrierStages; stage++)
        {
            // With the last stage's curvature, the first step is the tangent to the path.
            barrier.Strength /= 10;
            var newton = new Newton(objective.Size, rules with { Tolerance = 0, EnoughDecrement = 1e-4 * barrier.Strength, CurvatureCost = 0 }, execution);
            Outcome outcome = newton.Maximise(objective, point, curvature);
            iterations += newton.Iterations;
            if (outcome != Outcome.Converged)
            {
                break;
            }

            (point, curvature) = (newton.Current.Point, newton.Factor);
            (double[]? before, gaps) = (gaps, Gaps(problem, point, execution));
            closing = RowsAtEnd(problem, point, rules.Unit, gaps, before);
            if (terms is null && curvature.IsIllConditioned && problem.Rebased(barrier, [point], execution) is { } rebased)
            {
                (problem, objective, curvature) = (rebased, rebased.SumOf(barrier, execution), null);
            }
        }

        return (problem, point, closing, iterations);
    }

    private static int[] RowsAtEnd(Problem problem, double[] point, double unit, double[] gaps, double[]? before)
    {
        double scale = Math.Max(unit, Vectors.Largest(point));
        return [.. Enumerable.Range(0, gaps.Length).Where(i => (gaps[i] < Touching * scale || (gaps[i] < 0.6 * before?[i] && gaps[i] < 1e-3 * scale)) && MayTouch(problem, i))];
    }

    /// <summary>Whether the row's likelihood stays finite at an end of η's range. Otherwise its gap, however small, is real.</summary>
    private static bool MayTouch(Problem problem, int row)
    {
        MeanFunction function = problem.Family.MeanFunction;
        return Reaches(function.PredictorRange.Lower, -1) || Reaches(function.PredictorRange.Upper, 1);

        bool Reaches(double end, int direction)
        {
            (double limit, VarianceFunction variance) = (function.Limit(direction), problem.Family.VarianceFunction);
            return double.IsFinite(end) && (double.IsInfinity(limit) ? variance.Power > 2
                : (limit > variance.MeanRange.Lower && limit < variance.MeanRange.Upper) || Recession.LiesAtLimit(problem, row, direction));
        }
    }

    private static double[] Gaps(Problem problem, double[] point, Execution execution)
    {
        (double lower, double upper) = problem.Family.MeanFunction.PredictorRange;
        return Array.ConvertAll(problem.Predictors(point, execution), predictor => Math.Min(predictor - lower, upper - predictor));
    }
}
