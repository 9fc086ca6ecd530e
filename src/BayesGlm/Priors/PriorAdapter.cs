namespace BayesGlm.Priors;

/// <summary>Lets an estimator resolve a prior in its own way.</summary>
internal static class PriorAdapter
{
    public static Prior ResolvedBy(this Prior stated, Func<PriorContext, ResolvedPrior> resolve) =>
        new Adapted(stated, resolve);

    private sealed class Adapted(Prior stated, Func<PriorContext, ResolvedPrior> resolve) : Prior
    {
        public override string ToString() => stated.ToString();

        internal override ResolvedPrior Resolve(PriorContext context) => resolve(context);
    }
}
