using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>A family's quasi-likelihood at unit dispersion, which is linear in a row's totals and weight.</summary>
internal abstract class FamilyDensity : RowDensity
{
    /// <summary>
    /// The density of one predictor, which the curves take to the mean of the variance's standard shape.
    /// </summary>
    public static FamilyDensity Of<T>(VarianceFunction variance, Curve[] curves)
        where T : struct, ILanes<T>
    {
        return variance.Shape switch
        {
            VarianceShape.Normal => With(default(NormalFormula)),
            VarianceShape.Poisson => With(default(PoissonFormula)),
            VarianceShape.Binomial => With(default(BinomialFormula)),
            VarianceShape.Geometric => With(default(GeometricFormula)),
            VarianceShape.Gamma => With(default(GammaFormula)),
            VarianceShape.Secant => With(default(SecantFormula)),
            _ => With(new PowerFormula(variance.Power)),
        };

        FamilyDensity With<TFormula>(TFormula formula)
            where TFormula : struct, IRowFormula => new ScalarDensity<TFormula, T>(formula, variance, curves);
    }

    /// <summary>
    /// Given a symmetric Q in the block's curvatures, writes as score m the slope of Σ Q(k, l) × Fisher(k, l) in
    /// predictor m. With Q = x′I⁻¹x that is the row's share in the slope of log det I.
    /// </summary>
    public virtual void InformationSlope(RowBlock block) =>
        throw new InvalidOperationException("Jeffreys' prior is refused for a family with parts before it comes here.");
}
