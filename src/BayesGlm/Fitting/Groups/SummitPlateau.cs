using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The likelihood of a family with parts as <see cref="Plateau"/> needs it, about a summit and at its spreads. The
/// value is the integrated one. The curvature is that given the effects, which is level in the same directions, since
/// the effects never run off.
/// </summary>
internal sealed class SummitPlateau(SpreadSearch search, Summit summit, Execution execution) : IObjective
{
    private readonly GroupedPosterior posterior = search.Laplace.Posterior;

    public int Size => posterior.Coefficients;

    /// <summary>
    /// The summit moved as far out as makes any difference, and yet to be climbed; null if it is no limit.
    /// </summary>
    public Summit? Limit()
    {
        var stop = new StoppingRule { Units = posterior.Units };
        (double[] far, Separation? limit) =
            Plateau.Near(posterior.Population, this, summit.Effects.Point[..Size], stop, execution);
        return limit is null ? null : With(far) with
        {
            Held = [.. summit.Held.Select((isHeld, j) => isHeld || (j < Size && limit.Held[j]))],
            Limit = limit,
        };
    }

    public void Evaluate(Evaluation at)
    {
        Evaluation whole = search.At(With(at.Point));
        (at.Value, at.Magnitude) = (whole.Value, whole.Magnitude);
        if (!whole.IsValid)
        {
            return;
        }

        ConditionalEffects effects = search.Laplace.Effects;
        double[] ofPrior = posterior.PriorAt(at.Point, execution).Curvature.Dense;
        TensorPrimitives.Add<double>(effects.Curvature.Dense, ofPrior, at.Curvature.Dense);
        foreach (int j in posterior.Penalties.Covered)
        {
            at.Curvature[j, j] += effects.Precisions[j];
        }
    }

    private Summit With(double[] coefficients) => summit with
    {
        Point = [.. coefficients, .. summit.Point[Size..]],
        Effects = summit.Effects with { Point = [.. coefficients, .. summit.Effects.Point[Size..]] },
    };
}
