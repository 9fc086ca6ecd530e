namespace BayesGlm.Priors;

/// <summary>A prior given that some coefficients are 0.</summary>
internal sealed class PriorWithout(Prior whole, bool[] omitted) : Prior
{
    public override string ToString() => whole.ToString();

    internal override ResolvedPrior Resolve(PriorContext context) => whole.Resolve(context).GivenZeros(omitted);
}
