using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static BayesGlm.Tests.Distributions.PartData;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Distributions;

public class PartComparisonTests
{
    private const double Cutoff = 3.841458820694124;

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Each_test_is_the_difference_between_two_fits(string kind)
    {
        var plain = new PlainFit(kind);
        Glm Of(string formula, string second = "~ z") => ModelOf(kind, plain.Data, formula, second);
        double Loss(Glm smaller) => smaller.Fit().Deviance - plain.Fit.Deviance;
        DevianceTable drops = plain.Model.DropOneTests(), steps = plain.Model.SequentialTests();

        Close.Absolute(Loss(Of("y ~ x")), drops.Terms["f"].Deviance, 1e-6);
        Close.Absolute(plain.IsOrdinal ? Loss(Of("y ~ x")) : Loss(Of("y ~ x + f", "~ 1")), drops.Terms[^1].Deviance, 1e-6);
        Close.Absolute(Of("y ~ x", "~ 1").Fit().Deviance, steps.Terms["x"].ResidualDeviance, 1e-6);

        ModelComparison byName = plain.Model.Compare(Of("y ~ x"));
        Close.Relative(plain.Fit.WaldTest("f").Statistic, byName.Wald!.Statistic);
        List<double> held = [.. Of("y ~ x").Fit().Estimates()];
        held.InsertRange(plain.IsOrdinal ? 4 : 2, [0, 0]);
        double Total(double[] beta) => Enumerable.Range(0, 150).Sum(row => plain.LogDensity(beta, row));
        Vector<double> score = plain.Gradient(Total, [.. held]);
        Close.Relative(score * plain.Information(Total, [.. held]).Solve(score), byName.Pearson!.Statistic, 1e-4);

        // The smaller model shares no column with the larger, and fixes a slope in each predictor.
        Glm rewritten = Of("y ~ I(2 * x + (f == 'b')) + offset(0.3 * (f == 'c'))", "~ offset(z / 4)");
        ModelComparison byColumns = plain.Model.Compare(rewritten);
        byColumns.DegreesOfFreedom.Should().Be(plain.IsOrdinal ? 2 : 3);
        Close.Absolute(Loss(rewritten), byColumns.Deviance!.Statistic, 1e-6);
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void A_fit_held_at_a_profile_limit_loses_the_cutoff(string kind)
    {
        var plain = new PlainFit(kind);
        NamedList<Interval> intervals = plain.Model.ProfileIntervals();
        double Loss(string formula, string second) => ModelOf(kind, plain.Data, formula, second).Fit().Deviance - plain.Fit.Deviance;

        intervals.Zip(plain.Fit.Estimates()).Should().OnlyContain(each => each.First.Contains(each.Second));
        Close.Absolute(Cutoff, Loss(FormattableString.Invariant($"y ~ f + offset({intervals["x"].Lower:R} * x)"), "~ z"), 1e-5);
        if (!plain.IsOrdinal)
        {
            Close.Absolute(Cutoff, Loss("y ~ x + f", FormattableString.Invariant($"~ offset({intervals[5].Upper:R} * z)")), 1e-5);
            Close.Absolute(Cutoff, Loss("y ~ x + f", FormattableString.Invariant($"~ 0 + z + offset({intervals[4].Upper:R} + 0 * z)")), 1e-5);
        }
    }

    [Fact]
    public void Ordinal_tests_and_profiles_match_clm()
    {
        var r = ReadJson<double[]>("after-fit");
        Glm model = Glm.FromFormula("rating ~ temp + contact", Read("wine"), Family.Ordinal());

        Close.Relative(r["ordinal drop"], model.DropOneTests().Terms.Select(term => term.Deviance), 1e-7);
        Close.Relative(r["ordinal profile"], model.ProfileIntervals().Skip(4).SelectMany(each => new[] { each.Lower, each.Upper }), 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    public void A_thresholds_profile_is_that_of_the_plain_likelihood(double shift)
    {
        var plain = new PlainFit("logit");
        Glm model = ModelOf("logit", plain.Data, FormattableString.Invariant($"y ~ I(x + {shift}) + f"));
        double limit = model.ProfileIntervals(new() { Coefficients = ["2|3"] })[0].Upper;

        // The parameters are the other thresholds' distances from the held one, and the slopes.
        double[] Coefficients(double[] free)
        {
            double slope = (limit - free[2]) / (shift + 1), held = limit - (shift * slope);
            return [held + free[0], held, held + free[1], slope, free[3], free[4]];
        }

        double[] best = plain.Fit.Estimates();
        var lowest = NelderMeadSimplex.Minimum(
            ObjectiveFunction.Value(free => -2 * Enumerable.Range(0, 150).Sum(row => plain.LogDensity(Coefficients([.. free]), row))),
            Vector<double>.Build.Dense([best[0] - best[1], best[2] - best[1], best[1] - best[3], best[4], best[5]]),
            1e-10,
            5000);
        Close.Absolute(Cutoff, lowest.FunctionInfoAtMinimum.Value - plain.Fit.Deviance, 1e-4);
    }

    [Theory]
    [InlineData("sigma")]
    [InlineData("shape")]
    [InlineData("size")]
    public void A_model_without_a_dispersion_formula_is_one_with_a_constant(string kind)
    {
        Dataset data = Simulated(kind, 150);
        Family family = kind switch { "sigma" => Family.Normal(), "shape" => Family.Gamma(Link.Log), _ => Family.NegativeBinomial() };
        Glm larger = ModelOf(kind, data, weights: Weights.Precision("n")), smaller = Glm.FromFormula("y ~ x + f", data, family, new() { Weights = Weights.Precision("n") });
        ModelComparison comparison = larger.Compare(smaller);

        comparison.DegreesOfFreedom.Should().Be(1);
        Close.Absolute(ModelOf(kind, data, second: "~ 1", weights: Weights.Precision("n")).Fit().Deviance - larger.Fit().Deviance, comparison.Deviance!.Statistic, 1e-6);
        Refused(() => smaller.Compare(larger), "not nested");
    }

    [Theory]
    [InlineData("zip", "poisson")]
    [InlineData("zinb", "negative binomial")]
    [InlineData("zinb", "zip")]
    [InlineData("hurdle nb", "hurdle")]
    [InlineData("size", "poisson")]
    public void A_part_that_may_vanish_is_tested_on_its_boundary(string kind, string without)
    {
        Dataset data = Simulated(kind, 80);
        Weights weights = Weights.Precision("n");
        Glm Smaller(string formula) => without is "poisson" or "negative binomial"
            ? Glm.FromFormula(formula, data, without == "poisson" ? Family.Poisson() : Family.NegativeBinomial(), new() { Weights = weights })
            : ModelOf(without, data, formula, "~ 1", weights);
        Glm larger = ModelOf(kind, data, second: "~ 1", weights: weights);
        double Ratio(string formula) => 2 * (larger.Fit().LogLikelihood - Smaller(formula).Fit().LogLikelihood)!.Value;
        static double Upper(int freedom, double statistic) => MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2);

        Close.Relative(Upper(1, Ratio("y ~ x + f")) / 2, larger.Compare(Smaller("y ~ x + f")).Deviance!.PValue, 1e-5);
        Close.Relative((Upper(2, Ratio("y ~ x")) + Upper(3, Ratio("y ~ x"))) / 2, larger.Compare(Smaller("y ~ x")).Deviance!.PValue, 1e-5);
        Refused(() => larger.Compare(Smaller("y ~ z")), "not nested");
    }

    [Fact]
    public void Inflation_that_runs_to_none_has_no_evidence_and_no_lower_limit()
    {
        var random = new Random(3);
        Dataset given = Simulated("zip", 150), data = given.With("y", given.Numbers("x").Select(x => (double)Binomial.Sample(random, x > 0 ? 0.5 : 0.4, 4)));
        Glm model = ModelOf("zip", data, second: "~ 1"), poisson = Glm.FromFormula("y ~ x + f", data, Family.Poisson());
        NamedList<Interval> intervals = model.ProfileIntervals();

        model.Compare(poisson).Deviance!.PValue.Should().Be(1);
        Close.Relative(poisson.ProfileIntervals()["x"].Upper, intervals["x"].Upper, 1e-6);
        intervals[4].Lower.Should().Be(double.NegativeInfinity);
        string held = FormattableString.Invariant($"~ 0 + offset({intervals[4].Upper:R} + 0 * z)");
        Close.Absolute(Cutoff, ModelOf("zip", data, second: held).Fit().Deviance - model.Fit().Deviance, 1e-5);
        model.DropOneTests().Warnings.Should().Contain(warning => warning.Contains("p-values are rough", StringComparison.Ordinal));
    }

    [Fact]
    public void A_comparison_without_a_known_distribution_is_refused()
    {
        Dataset data = Simulated("zinb", 80);
        Glm poisson = Glm.FromFormula("y ~ x + f", data, Family.Poisson());

        Refused(() => ModelOf("zip", data).Compare(poisson), "its formula to be ~ 1");
        Refused(() => ModelOf("zinb", data, second: "~ 1").Compare(poisson), "one part at a time");
        Refused(() => ModelOf("zip", data).Compare(ModelOf("hurdle", data, second: "~ 1")), "not nested");
        Refused(() => ModelOf("zip", data).Compare(ModelOf("zip", data, "y ~ x", "~ x")), "'zero:x'");
        Refused(() => ModelOf("zip", data, second: "~ 1").WithPrior(Prior.Normal(0, 1)).Compare(poisson), "cannot take a prior");
    }
}
