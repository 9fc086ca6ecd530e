using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>The user's prior, if there is one, with those that the formula's smooths bring.</summary>
internal sealed class SmoothedPrior(Prior? stated) : Prior
{
    internal override bool HasMode => stated?.HasMode ?? true;

    public override string ToString() => stated?.ToString() ?? "flat";

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        ResolvedPrior prior = stated?.Resolve(context) ?? new(null);
        if (prior.CoversSmooths)
        {
            return prior;
        }

        var smooths = context.Likelihood.Model.Encoding.Smooths;
        if (prior.PseudoData is not null || prior.Terms.ReadsRows)
        {
            throw GlmException.Of(
                $"The prior {stated} concerns the whole model, so it cannot be used with the smooth",
                $"'{smooths[0].Name}'. Use one that is stated on the coefficients, such as Prior.WeaklyInformative.");
        }

        double unit = context.Likelihood.Model.Family.MeanFunction.IsDimensionless ? 1 : context.Scales.Unit;
        PriorTerms terms = smooths.Aggregate(prior.Terms, (all, smooth) => all.With(new SmoothTerm(smooth, unit)));
        return prior with { Terms = terms, CoversSmooths = true };
    }
}
