using BayesGlm.Families.Moments;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Families.Densities;

/// <summary>A family's quasi-likelihood at unit dispersion. It reads the totals and weights afresh each time, so their owner may change them.</summary>
internal abstract class FamilyTerms : RowTerms
{
    /// <summary>Terms for the given rows. In a multinomial, an array of exclusions holds a vast negative number where a category cannot occur.</summary>
    public static FamilyTerms Of(Family family, double[][] totals, double[] weights, double[][]? exclusions = null) => Lanes.Choose(
        () => Of<Lanes512>(family, totals, weights, exclusions),
        () => Of<Lanes256>(family, totals, weights, exclusions),
        () => Of<Lanes128>(family, totals, weights, exclusions));

    public static FamilyTerms Of<T>(Family family, double[][] totals, double[] weights, double[][]? exclusions = null)
        where T : struct, ILanes<T>
    {
        return family.IsMultinomial ? new MultinomialTerms<T>(totals, weights, exclusions) : family.VarianceFunction.Shape switch
        {
            VarianceShape.Normal => With(default(NormalFormula)),
            VarianceShape.Poisson => With(default(PoissonFormula)),
            VarianceShape.Binomial => With(default(BinomialFormula)),
            VarianceShape.Geometric => With(default(GeometricFormula)),
            VarianceShape.Gamma => With(default(GammaFormula)),
            VarianceShape.Secant => With(default(SecantFormula)),
            _ => With(new PowerFormula(family.VarianceFunction.Power)),
        };

        FamilyTerms With<TFormula>(TFormula formula)
            where TFormula : struct, IRowFormula => new ScalarTerms<TFormula, T>(formula, family, totals, weights);
    }

    /// <summary>Writes each row's deviance and squared Pearson residual. Rows past the end of the totals get 0.</summary>
    public abstract void Misfit(RowBlock block);

    /// <summary>
    /// Given a symmetric Q in the block's curvatures, writes as score m the slope of Σ Q(k, l) × Fisher(k, l) in predictor m.
    /// With Q = x′I⁻¹x that is the row's share in the slope of log det I.
    /// </summary>
    public abstract void InformationSlope(RowBlock block);
}
