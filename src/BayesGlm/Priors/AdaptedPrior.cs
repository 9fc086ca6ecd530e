namespace BayesGlm.Priors;

/// <summary>A prior as one estimator needs it.</summary>
/// <param name="stated">The user's prior.</param>
/// <param name="resolve">Resolves it in that estimator's way.</param>
/// <param name="hasMode">Whether a climb may use the result.</param>
internal sealed class AdaptedPrior(Prior stated, Func<PriorContext, ResolvedPrior> resolve, bool hasMode) : Prior
{
    internal override bool HasMode => hasMode;

    internal override bool HasPenalty => stated.HasPenalty;

    public override string ToString() => stated.ToString();

    internal override ResolvedPrior Resolve(PriorContext context) => resolve(context);
}
