using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// A row without successes gives the marginal likelihood a corner where Whittemore's link takes its mean to 0, and
/// Newton's method cannot come to rest there. This follows the maximum while the corner, rounded off at first,
/// sharpens.
/// </summary>
internal sealed class CornerPath(MarginalLikelihood likelihood, StoppingRule stop, bool[]? held, Execution execution)
{
    /// <summary>
    /// The widths over which the corner is rounded off, as shares of γ. The last is far inside the corner's margin.
    /// </summary>
    private const double WidestRounding = 1e-3, FinestRounding = MarginalDensity.CornerMargin / 500;
    private const int MostSteps = 100;

    /// <summary>The maximum near where a climb stalled; null if there is no corner, or the path is lost.</summary>
    public ProfilePoint? From(double[] stalled)
    {
        double[] point = stalled;
        if (!(likelihood.GammaAt(point) > 0) || !likelihood.Posterior.Whole.Responses.Totals[0].Contains(0))
        {
            return null;
        }

        ProfilePoint? end = null;
        double widest = WidestRounding * Math.Min(likelihood.GammaAt(point), 1);
        for (double rounding = widest; rounding > FinestRounding * likelihood.GammaAt(point); rounding /= 10)
        {
            IObjective rounded = likelihood.Rounded(rounding).Objective(execution);
            IObjective objective = likelihood.Gamma is { } gamma ? new InLog(rounded, gamma.Start) : rounded;
            StoppingRule rule =
                stop.ByGainAlone(rounding / 1000) with { Patience = int.MaxValue, MaxIterations = MostSteps };
            var newton = new Newton(objective, rule, execution, held);
            if (newton.Maximise(WithGamma(point, Math.Log)) != Outcome.Converged)
            {
                return null;
            }

            point = WithGamma(newton.Point, Math.Exp);
            end = ProfilePoint.Of(newton, likelihood.Precision) with { Point = point };
        }

        return end is null ? null : end with { IsOnCorner = Touches(point) };
    }

    /// <summary>The point with any free γ changed.</summary>
    private double[] WithGamma(double[] point, Func<double, double> change) =>
        [.. point.Select((value, j) => j == likelihood.Gamma?.Start ? change(value) : value)];

    private bool Touches(double[] point)
    {
        double corner = Math.Log(likelihood.GammaAt(point));
        return likelihood.Posterior.Predictors(point, execution)
            .Any(predictor => Math.Abs(predictor - corner) < 2 * MarginalDensity.CornerMargin);
    }

    /// <summary>
    /// An objective in the log of one parameter. In log γ a row's corner is the plane η = log γ, which steps can
    /// follow.
    /// </summary>
    private sealed class InLog(IObjective plain, int place) : IObjective
    {
        public int Size => plain.Size;

        public void Evaluate(Evaluation at)
        {
            double log = at.Point[place], value = Math.Exp(log);
            at.Point[place] = value;
            plain.Evaluate(at);
            at.Point[place] = log;
            at.Gradient[place] *= value;
            if (!at.HasCurvature)
            {
                return;
            }

            for (int j = 0; j < Size; j++)
            {
                at.Curvature[place, j] *= value;
            }

            at.Curvature[place, place] *= value;
            at.Curvature[place, place] -= at.Wanted == Derivatives.Observed ? at.Gradient[place] : 0;
        }
    }
}
