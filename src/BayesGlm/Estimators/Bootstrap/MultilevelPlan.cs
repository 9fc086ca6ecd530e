using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>What all the draws of a model with group effects share, and only read.</summary>
internal sealed class MultilevelPlan(GroupedMode mode, NestedWeighting weighting, int seed, Execution execution)
{
    /// <summary>The model as <c>Fit</c> weights it.</summary>
    public GroupedPosterior Fitted { get; } = mode.Unweighted.Weighted(mode.Likelihood);

    public DrawThreads Threads { get; } = new(mode.Likelihood, execution);

    public MultilevelRefit Refit { get; } = new(mode, execution);

    /// <summary>The model under a draw's weights and prior, and the rest of the draw's stream.</summary>
    public (GroupedPosterior Posterior, RandomStream Random) Draw(int draw)
    {
        var random = new RandomStream(seed, draw);
        GroupedPosterior drawn = weighting.Reweight(Fitted, random);
        if (mode.Plain.Prior is { IsInformative: true } prior)
        {
            drawn = drawn with { Population = drawn.Population with { Prior = Redraw(prior, random) } };
        }

        return (drawn, random);
    }

    private PriorTerms Redraw(ResolvedPrior prior, RandomStream random)
    {
        Mode plain = mode.Plain;
        if (prior.PseudoData is { } beliefs)
        {
            RowTotals stated = beliefs.At(plain.WeighingDispersion), drawn = stated.Zeros();
            new PriorRedraw(plain, weighting.Top.Units).Reweight(random, stated, drawn);
            PseudoData redrawn = beliefs with { Counted = drawn, Density = beliefs.Density?.Zeros() };
            plain = plain with { Prior = prior with { PseudoData = redrawn } };
        }

        PriorTerms terms = GroupedPosing.AsDensities(plain, Fitted.Density.IsQuadratic).Select(term => term.ForDraws());
        terms.Redraw(random);
        return terms;
    }
}
