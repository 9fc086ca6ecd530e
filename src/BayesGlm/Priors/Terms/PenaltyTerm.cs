namespace BayesGlm.Priors.Terms;

/// <summary>
/// The cost λ[α|sβ| + ½(1 − α)(sβ)²] of one coefficient, for each unit of the rows' weight.
/// </summary>
/// <param name="Coefficient">The position of β.</param>
/// <param name="Lambda">The strength λ.</param>
/// <param name="Alpha">The lasso's share α.</param>
/// <param name="Deviation">The standard deviation s of its column.</param>
internal readonly record struct CoefficientPenalty(int Coefficient, double Lambda, double Alpha, double Deviation);

/// <summary>A term with a corner at 0 in each of its coefficients, which only a proximal step can take.</summary>
internal sealed class PenaltyTerm(CoefficientPenalty[] penalties) : PriorTerm
{
    public override CoefficientPenalty[] Penalties => penalties;

    public override Action<Evaluation> Bind(TermContext context) =>
        throw new InvalidOperationException("A penalty has no derivatives where a coefficient is 0.");
}
