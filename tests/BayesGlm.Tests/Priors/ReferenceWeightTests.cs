namespace BayesGlm.Tests.Priors;

public class ReferenceWeightTests
{
    /// <summary>The exact weights for 55, 157, 159 and 16 ingots, which Eaves and Chang (1992) print to three places.</summary>
    private static readonly double[] OfIngots = [0.378218272955115, 0.747944240767207, 0.750885478158205, 0.122952008119472];

    private static readonly Glm Ingots = Glm.FromFormula("cbind(failed, not_failed) ~ age", Fits.Sample("ingots"), Family.Binomial());

    [Fact]
    public void They_follow_the_weighting_of_the_prior()
    {
        Close.Relative(OfIngots, Ingots.ReferenceWeights(), 1e-12);
        Close.Relative(OfIngots, Ingots.WithPrior(Prior.Jeffreys).ReferenceWeights(), 1e-12);
        Close.Relative([0.5, 0.5, 0.5, 0.5], Ingots.WithPrior(Prior.WeightedReference(PatternWeights.ByRowCount)).ReferenceWeights());
        Close.Relative([7, 14, 27, 51], Ingots.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0.1, 1), PatternWeights.FromRows(row => row.Number("age")))).ReferenceWeights());
    }

    [Fact]
    public void Rows_of_a_pattern_share_its_weight_and_unused_rows_and_aliased_columns_count_for_nothing()
    {
        Dataset split = Dataset.Empty.With("age", [7, 14, double.NaN, 27, 51, 7, 90]).With("trials", [50, 157, 9, 159, 16, 5, 0]);

        double[] omega = Glm.FromFormula("cbind(0 * trials, trials) ~ age + I(2 * age)", split, Family.Binomial()).ReferenceWeights();

        Close.Relative([OfIngots[0], OfIngots[1], double.NaN, OfIngots[2], OfIngots[3], OfIngots[0], double.NaN], omega, 1e-12);
    }

    [Fact]
    public void Group_effects_do_not_count_and_smooths_and_parts_are_refused()
    {
        Dataset rats = Fits.Sample("low-iron-rats");
        double[] Of(string terms) => Glm.FromFormula($"dead ~ {terms}", rats, Family.NegativeBinomial()).ReferenceWeights();

        Of("hb + (1 | group)").Should().Equal(Of("hb"));
        Fits.Refused(() => Of("s(hb)"), "s(hb)", "ns(x, df = 4)");
        Fits.Refused(() => Glm.FromFormula("dead ~ hb", rats, Family.Hurdle(Family.Poisson(), "~ hb")).ReferenceWeights(), "The reference prior");
    }
}
