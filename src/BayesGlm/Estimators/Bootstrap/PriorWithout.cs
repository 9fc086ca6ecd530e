using BayesGlm.Design;
using BayesGlm.Priors;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>A prior given that some coefficients are 0.</summary>
internal sealed class PriorWithout(Prior whole, bool[] omitted) : Prior
{
    public override string ToString() => whole.ToString();

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        ResolvedPrior resolved = whole.Resolve(context);
        Entry[] Remaining(PenaltyRow row) => Array.FindAll(row.Coefficients, entry => !omitted[entry.Index % omitted.Length]);
        return resolved with
        {
            Points = resolved.Points?.Without(omitted),
            Penalty = [.. resolved.Penalty.Select(row => row with { Coefficients = Remaining(row) }).Where(row => row.Coefficients.Length > 0)],
        };
    }
}
