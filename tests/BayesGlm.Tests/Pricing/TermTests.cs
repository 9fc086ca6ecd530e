using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Pricing.Policies;

namespace BayesGlm.Tests.Pricing;

public class TermTests
{
    [Fact]
    public void A_loaded_fit_tells_its_formula_terms_levels_and_ranges()
    {
        GlmFit fit = Policies.Reloaded(Grouped);

        fit.Formula.Should().Be($"claims ~ ns(age, df = 3) + {Bands} + lump(make, 50) + zone + (1 | postcode)");
        fit.Terms.Names.Should().Equal("ns(age, df = 3)", Bands, "lump(make, 50)", "zone");
        fit.Terms.SelectMany(term => term.Coefficients).Should().Equal(fit.Coefficients.Skip(1));
        fit.Terms["zone"].Coefficients.Names.Should().Equal("zoneB", "zoneC");
        fit.Factors.Select(factor => factor.BaseLevel).Should().Equal("(0,60]", "Fiat", "A");
        fit.Factors["lump(make, 50)"].Levels.Should().Equal("Fiat", "Ford", "Opel", "Other");
        fit.Ranges.Names.Zip(fit.Ranges).Should().Equal(("age", new Interval(18, 83)), ("power", new Interval(40, 150)));
    }

    [Fact]
    public void The_base_is_the_one_that_the_coefficients_have()
    {
        Frequency("relevel(zone, 'C')").Factors[0].ToString().Should().Be("relevel(zone, \"C\"): 'C', 'A', 'B'; base 'C'");
        Frequency("0 + zone + use").Factors.Select(factor => factor.BaseLevel).Should().Equal(null, "home");
        Frequency("zone", contrasts: Contrasts.Sum).Factors["zone"].BaseLevel.Should().BeNull();
        Refused(() => Grouped.Factors["zones"], "no factor 'zones'", "Did you mean 'zone'");
    }

    [Fact]
    public void A_multinomial_term_has_the_coefficients_of_every_category() =>
        Glm.FromFormula("zone ~ age + use", Portfolio, Family.Multinomial()).Fit().Terms["age"].Coefficients.Names.Should().Equal("B:age", "C:age");

    [Fact]
    public void A_model_from_a_matrix_has_no_formula()
    {
        var x = Matrix<double>.Build.DenseOfColumnArrays([1, 1, 1, 1], [2, 3, 5, 7]);
        GlmFit fit = Glm.FromMatrix(x, [1, 0, 2, 4], Family.Poisson()).Fit();

        fit.Formula.Should().BeNull();
        fit.Terms.Names.Should().Equal("x2");
        fit.Ranges["x2"].Should().Be(new Interval(2, 7));
    }
}
