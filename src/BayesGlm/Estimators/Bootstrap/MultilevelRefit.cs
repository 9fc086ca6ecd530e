using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>Finds the maximum of a model with group effects under other weights, starting near the full fit.</summary>
internal sealed class MultilevelRefit
{
    /// <summary>A root below this share of the one that moments give is too near 0 to start from.</summary>
    private const double LeastShare = 0.1;

    /// <summary>A climb that rounding stopped is at a maximum up to this: a thousandth of a standard error.</summary>
    private const double EnoughDecrement = 1e-6;

    private readonly EffectModes effects;
    private readonly double[] start;

    public MultilevelRefit(GroupedMode mode, Execution execution)
    {
        effects = mode.Summit.Effects;
        GroupedPosterior fitted = mode.Unweighted.Weighted(mode.Likelihood);
        double[] moments = SpreadStarts.ByMoments(fitted, mode.Plain, execution);
        start = [.. mode.Summit.Point];
        if (fitted.EstimatesSize && mode.Summit.Held[fitted.Coefficients])
        {
            // The likelihood is level at the Poisson limit, so no climb would leave it.
            start[fitted.Coefficients] = moments[fitted.Coefficients];
        }

        if (mode.Summit.Limit is not null)
        {
            // So it is at the limit of a part, with which the mean may have kept pace.
            Solver.Start(fitted.Population, execution).CopyTo(start, 0);
        }

        // A variance of 0 is a stationary point of its root, under any weights.
        foreach (PrincipalAxes axes in effects.Axes)
        {
            double inside = axes.Block.Root(moments).Diagonal().Minimum();
            double Root(int axis) => axes.Scale(axis) < LeastShare * inside ? inside : axes.Scale(axis);
            start = axes.Block.With(start, axes.RootWith(Root));
        }
    }

    /// <summary>Null if no maximum was reached.</summary>
    /// <param name="posterior">The reweighted model.</param>
    /// <param name="searches">Whether to search as <c>Fit</c> does even if the first climb leaves no doubt.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public Summit? Of(GroupedPosterior posterior, bool searches, Execution execution)
    {
        var search = new SpreadSearch(posterior, StoppingRule.DefaultIterations, execution);
        search.Laplace.Effects.Anchor = effects;
        Summit? summit = searches ? null : search.From(start);
        if (summit is { Outcome: Outcome.Converged } && !summit.Effects.Axes.Any(axes => axes.Roots.Contains(0)))
        {
            return summit;
        }

        search.Laplace.Effects.Anchor = effects;
        summit = search.Highest(start);
        return summit is not null && IsMaximum(search, summit, execution) ? summit : null;
    }

    private static bool IsMaximum(SpreadSearch search, Summit summit, Execution execution) =>
        summit.Outcome == Outcome.Converged
        || (search.At(summit).IsValid
            && new ObservedInformation(search, summit, profilesCoefficients: false, _ => [], execution)
                is { IsKnown: true, Saddle: null, Decrement: < EnoughDecrement });
}
