using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// A row without successes gives the marginal likelihood a corner where Whittemore's link takes its mean to 0, and Newton's method
/// cannot come to rest there. This follows the maximum while the corner, rounded off at first, sharpens.
/// </summary>
internal sealed class CornerPath(Problem problem, MarginalRows rows, bool freesGamma, Execution execution)
{
    /// <summary>The widths over which the corner is rounded off, as shares of γ. The last is far inside the corner's margin.</summary>
    private const double WidestRounding = 1e-3, FinestRounding = MarginalTerms.CornerMargin / 500;

    private const int MostSteps = 100;

    /// <summary>The maximum near a point where a climb stalled; null if there is no corner, or the path is lost.</summary>
    public ProfilePoint? From(double[] stalled, NewtonRules rules)
    {
        double gamma = freesGamma ? stalled[^1] : problem.Family.Link.Gamma;
        if (!(gamma > 0) || !rows.Totals.Contains(0))
        {
            return null;
        }

        double[] point = freesGamma ? [.. stalled[..^1], Math.Log(gamma)] : stalled;
        ProfilePoint? summit = null;
        for (double rounding = WidestRounding * Math.Min(gamma, 1); rounding > FinestRounding * gamma; rounding /= 10)
        {
            // A step far shorter than the usual tolerance can still cross the corner, so the gain alone says when to stop.
            var newton = new Newton(
                point.Length, rules with { Tolerance = 0, EnoughDecrement = rounding / 1000, Patience = int.MaxValue, MaxIterations = MostSteps });
            if (newton.Maximise(Rounded(rounding), point) != Outcome.Converged)
            {
                return null;
            }

            (point, summit) = (newton.Point, ProfilePoint.Of(newton, problem.Size));
            gamma = freesGamma ? Math.Exp(point[^1]) : gamma;
        }

        return summit is null ? null : summit with { Point = freesGamma ? [.. point[..^1], gamma] : point, IsOnCorner = Touches(point, gamma) };
    }

    private bool Touches(double[] point, double gamma) => problem.Predictors(point.AsSpan(0, problem.Size), execution)
        .Any(predictor => Math.Abs(predictor - Math.Log(gamma)) < 2 * MarginalTerms.CornerMargin);

    private IObjective Rounded(double rounding)
    {
        var rounded = new Objective(problem.Design, MarginalTerms.Of(problem.Family, rows, freesGamma, rounding), problem.Offset, execution);
        return freesGamma ? new InLogGamma(rounded) : rounded;
    }

    /// <summary>In log γ a row's corner is the plane η = log γ, which steps can follow. In γ it is curved.</summary>
    private sealed class InLogGamma(Objective inGamma) : IObjective
    {
        public int Size => inGamma.Size;

        public void Evaluate(Evaluation at)
        {
            double logGamma = at.Point[^1], gamma = Math.Exp(logGamma);
            at.Point[^1] = gamma;
            inGamma.Evaluate(at);
            at.Point[^1] = logGamma;
            at.Gradient[^1] *= gamma;
            if (at.Kind != Derivatives.Gradient)
            {
                Vectors.Scale(at.Matrix.AsSpan(^Size), gamma);
                at.Matrix[^1] = (gamma * at.Matrix[^1]) - (at.Kind == Derivatives.Observed ? at.Gradient[^1] : 0);
            }
        }
    }
}
