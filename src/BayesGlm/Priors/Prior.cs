using BayesGlm.Priors;

namespace BayesGlm;

/// <summary>A prior for a model's coefficients.</summary>
public abstract class Prior
{
    private protected Prior()
    {
    }

    /// <summary>The prior as plain data for one model. Throws if the two do not go together.</summary>
    internal abstract ResolvedPrior Resolve(PriorContext context);
}
