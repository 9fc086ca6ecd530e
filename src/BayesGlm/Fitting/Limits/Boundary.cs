using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>Where a barrier path ended.</summary>
/// <param name="Posterior">The log posterior, perhaps in other columns.</param>
/// <param name="Point">The last point.</param>
/// <param name="Rows">The rows on the boundary. If there are none, the point is next to an ordinary maximum.</param>
/// <param name="Iterations">The steps on the way.</param>
internal sealed record BarrierEnd(LogPosterior Posterior, double[] Point, int[] Rows, int Iterations);

/// <summary>
/// The ends of η's range, under a link that does not keep the mean within its own: getting inside them, and finding a
/// maximum on them.
/// </summary>
internal static class Boundary
{
    /// <summary>A gap below this share of the coefficients' scale is as good as none.</summary>
    private const double Touching = 1e-11;
    private const int BarrierStages = 14;

    /// <summary>A point near this one with every η inside its range, if there is any such point.</summary>
    public static double[] MoveInside(LogPosterior posterior, double[] point, Execution execution)
    {
        if (!posterior.Family.MeanFunction.IsBounded)
        {
            return point;
        }

        (double lower, double upper) = posterior.Family.MeanFunction.PredictorRange;
        StoppingRule stop = posterior.SuitableStop(execution, maxIterations: 50);
        for (double share = 0.25; share > 1e-9 && !Gaps(posterior, point, execution).All(gap => gap > 0); share /= 16)
        {
            double margin = share * Math.Min(stop.Unit, upper - lower);
            var inside = new Interval(lower + margin, upper - margin);
            var shortfall = new RowSum(posterior.Rows, new ShortfallDensity(inside), execution);
            var newton = new Newton(shortfall, stop, execution, posterior.Held);
            newton.Maximise(point);
            point = newton.Point;
        }

        return point;
    }

    /// <summary>The rows whose η is within rounding of an end of its range.</summary>
    public static int[] TouchingRows(LogPosterior posterior, double[] point, double unit, Execution execution) =>
        posterior.Family.MeanFunction.IsBounded
            ? RowsAtEnd(posterior, point, unit, Gaps(posterior, point, execution), null)
            : [];

    /// <summary>The row whose mean has come nearest to an end of its range; null if none is near.</summary>
    public static int? RowAtEnd(LogPosterior posterior, double[] point)
    {
        MeanFunction function = posterior.Family.MeanFunction;
        double[] means = posterior.PredictorsToExtremes(point, Execution.Default);
        function.ToMeans(means);
        double[] gaps = GapsWithin(function.MeanRange, means);
        int row = Array.IndexOf(gaps, gaps.Min());
        var responses = new ResponseSummary(posterior, Execution.Default);
        bool isNear = gaps[row] < 1e-4 * Math.Abs(responses.Totals[0]) / responses.Weight;
        return isNear || !(gaps[row] > 0) ? row : null;
    }

    /// <summary>
    /// Follows the maximum while a barrier at the ends fades (an interior-point path). The rows whose gaps are still
    /// closing at the last stage are on the boundary. The barrier's weights grow very unequal, so the path may change
    /// its columns.
    /// </summary>
    public static BarrierEnd FollowBarrier(
        LogPosterior posterior, double[] start, StoppingRule stop, Execution execution)
    {
        var barrier = new BarrierDensity(posterior.Density, posterior.Family.MeanFunction.PredictorRange, stop.Unit);
        IObjective objective = posterior.WithDensity(barrier).Objective(execution);

        // The deviance bounds what can be gained, and a barrier costs about its strength in each row.
        Evaluation first = objective.At(start, wantsMisfit: true);
        barrier.Strength = (first.Deviance + (1e-6 * first.Magnitude)) / posterior.Rows.Count;
        double[] point = [.. start];
        double[]? gaps = null;
        int[] closing = [];
        IFactor? curvature = null;
        int iterations = 0;
        for (int stage = 0; stage < BarrierStages; stage++)
        {
            // With the last stage's curvature, the first step is the tangent to the path.
            barrier.Strength /= 10;
            CurvaturePolicy policy = posterior.SuitablePolicy() with { Cost = 0 };
            StoppingRule stageStop = stop.ByGainAlone(1e-4 * barrier.Strength);
            var newton = new Newton(objective, stageStop, execution, posterior.Held, policy);
            Outcome outcome = newton.Maximise(point, curvature);
            iterations += newton.Iterations;
            if (outcome != Outcome.Converged)
            {
                // Rounding can stop a stage that better columns would finish, and then the next one makes up for it.
                if (outcome == Outcome.Stuck && TryRebase(newton))
                {
                    continue;
                }

                break;
            }

            (point, curvature) = (newton.Current.Point, newton.Factor);
            double[]? before = gaps;
            gaps = Gaps(posterior, point, execution);
            closing = RowsAtEnd(posterior, point, stop.Unit, gaps, before);
            TryRebase(newton);
        }

        return new(posterior, point, closing, iterations);

        bool TryRebase(Newton newton)
        {
            double[] moved = [.. newton.Current.Point];
            if (!newton.Factor.IsIllConditioned || posterior.Rebased(barrier, [moved], execution) is not { } rebased)
            {
                return false;
            }

            (posterior, point, curvature) = (rebased, moved, null);
            objective = rebased.WithDensity(barrier).Objective(execution);
            return true;
        }
    }

    private static int[] RowsAtEnd(LogPosterior posterior, double[] point, double unit, double[] gaps, double[]? before)
    {
        double scale = Math.Max(unit, Vectors.Largest(point));
        bool Touches(int row) => gaps[row] < Touching * scale;
        bool IsClosing(int row) => row < before?.Length && gaps[row] < 0.6 * before[row] && gaps[row] < 1e-3 * scale;
        bool IsAtEnd(int row) => (Touches(row) || IsClosing(row)) && MayTouch(posterior, row);
        return [.. Enumerable.Range(0, gaps.Length).Where(IsAtEnd)];
    }

    /// <summary>
    /// Whether the row's likelihood stays finite at an end of η's range. Otherwise its gap, however small, is real.
    /// </summary>
    private static bool MayTouch(LogPosterior posterior, int row)
    {
        MeanFunction function = posterior.Family.MeanFunction;
        VarianceFunction variance = posterior.Family.VarianceFunction;
        return (double.IsFinite(function.PredictorRange.Lower) && StaysFinite(-1))
            || (double.IsFinite(function.PredictorRange.Upper) && StaysFinite(1));

        bool StaysFinite(int direction)
        {
            double limit = function.Limit(direction);
            if (double.IsInfinity(limit))
            {
                return variance.Power > 2;
            }

            bool isInsideRange = limit > variance.MeanRange.Lower && limit < variance.MeanRange.Upper;
            return isInsideRange || function.LiesAtLimit(posterior.Sample.Responses, row, direction);
        }
    }

    private static double[] Gaps(LogPosterior posterior, double[] point, Execution execution) =>
        GapsWithin(posterior.Family.MeanFunction.PredictorRange, posterior.PredictorsToExtremes(point, execution));

    /// <summary>How far each value is from the nearer end of a range; negative outside it.</summary>
    private static double[] GapsWithin(Interval range, double[] values) =>
        Array.ConvertAll(values, value => Math.Min(value - range.Lower, range.Upper - value));
}
