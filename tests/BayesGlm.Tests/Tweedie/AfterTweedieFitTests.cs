using BayesGlm.Families;
using BayesGlm.Tests.Inference;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Samples.SampleProgramTests;
using static BayesGlm.Tests.Tweedie.Claims;

namespace BayesGlm.Tests.Tweedie;

/// <summary>Holds the fit that estimates its power to the plain family at those estimates.</summary>
[Collection("Samples that write pictures")]
public class AfterTweedieFitTests
{
    private static readonly Weights Years = Weights.Precision("years");
    private static readonly Glm Model = ModelOf("loss", Family.Tweedie(), new() { Weights = Years });

    [Theory]
    [InlineData(ResidualKind.Pearson)]
    [InlineData(ResidualKind.Quantile)]
    public void Residuals_and_calibration_are_those_at_the_known_power_and_dispersion(ResidualKind kind)
    {
        GlmFit fit = Model.Fit(), known = AtEstimatesOf(fit);
        double scale = kind == ResidualKind.Pearson ? Math.Sqrt(fit.Dispersion) : 1;
        static double[] Totals(GlmFit each) => [.. each.Assess(Policies).Calibration(3).SelectMany(bin => new[] { bin.Actual, bin.Expected, bin.StandardDeviation })];

        Close.Absolute(
            known.Residuals(Policies, new() { Kind = kind }).Select(row => row.Value / scale), fit.Residuals(Policies, new() { Kind = kind }).Select(row => row.Value), 1e-6);
        Close.Relative(Totals(known), Totals(fit), 1e-6);
        Close.Relative(known.Assess(Policies).Gini!.Value, fit.Assess(Policies).Gini!.Value);
        Close.Relative(fit.Rank, fit.Influence(Policies).Sum(row => row.Leverage), 1e-6);
    }

    [Fact]
    public void Intervals_follow_the_units_and_are_near_those_at_a_known_dispersion()
    {
        Dataset few = Policies.Where(row => row.Index < 5);
        double[] Upper(GlmFit fit) => [.. fit.PredictResponse(few).Select(range => range.Upper)];
        GlmFit fit = Model.Fit(), inCents = ModelOf("I(100 * loss)", Family.Tweedie(), new() { Weights = Years }).Fit();

        Close.Relative(Upper(fit).Select(limit => 100 * limit), Upper(inCents), 1e-6);
        Close.Relative(Upper(AtEstimatesOf(fit)), Upper(fit), 0.01);
    }

    [Theory]
    [InlineData(1.05)]
    [InlineData(1.5)]
    [InlineData(1.9)]
    [InlineData(1.996)]
    public void A_rough_tail_is_within_its_tolerance_of_the_plain_sum_over_claims(double power)
    {
        var family = new TweedieFamily(power, "Tweedie");
        double shape = (2 - power) / (power - 1);
        foreach (double claims in new[] { 0.3, 5, 16, 31, 55, 130, 320, 900 })
        {
            foreach (double z in new[] { -4, -2, 0, 2, 4 })
            {
                // Math.NET takes a much smaller amount for 0.
                double value = Math.Max(Math.Exp(z * Math.Sqrt((1 + (1 / shape)) / claims) / 2), 1e-9);
                double expected = Math.Exp(-claims) + Enumerable.Range(1, 1300)
                    .Sum(count => Poisson.PMF(claims, count) * Gamma.CDF(count * shape, claims * shape, value));

                Close.Absolute(expected, family.AtMost(value, 1, claims * (2 - power), 1e-10).Lower, 1e-10);
            }
        }
    }

    [Fact]
    public void Further_starts_leave_a_profiled_dispersion_where_it_is_held()
    {
        double limit = Model.ProfileIntervals(new() { Coefficients = ["dispersion:(Intercept)"] })[0].Lower;
        var held = new ModelOptions { Weights = Years, DispersionFormula = FormattableString.Invariant($"~ 0 + offset({limit:R} + 0 * age)") };

        Close.Relative(0.05, Model.Compare(ModelOf("loss", Family.Tweedie(), held)).Deviance!.PValue, 1e-5);
    }

    [Fact]
    public void A_given_power_at_a_limit_of_its_profile_is_just_rejected()
    {
        double logit = Model.ProfileIntervals(new() { Coefficients = ["power:(Intercept)"] })[0].Upper;
        Glm given = ModelOf("loss", Family.Tweedie(1 + (1 / (1 + Math.Exp(-logit)))), new() { Weights = Years });

        Close.Relative(0.05, Model.Compare(given).Deviance!.PValue, 1e-5);
    }

    [Fact]
    public void The_power_is_predicted_scored_and_saved()
    {
        GlmFit fit = Model.Fit(), loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

        Close.Relative(fit.Family.Power!.Value, loaded.CreateScorer<Policy>().Predict(new(1, "b"), "power"));
        loaded.Predict(Policies).Should().Equal(fit.Predict(Policies));
        Close.Relative(fit.Ratios()["zoneb"].Estimate, loaded.Relativities().Tables["zone"]["b"].Estimate);
    }

    [Fact]
    public void The_command_estimates_the_power_if_none_is_given() =>
        Succeeds("fit", Repository.TestFile("Tweedie/Fixtures/claims.csv"), "loss ~ age + zone", "--family", "tweedie", "--weights", "years")
            .Should().Be(Model.Fit() + Environment.NewLine);

    private static GlmFit AtEstimatesOf(GlmFit fit) =>
        ModelOf("loss", Family.Tweedie(fit.Family.Power!.Value), new() { Weights = Years, Dispersion = Dispersion.Fixed(fit.Dispersion) }).Fit();

    public sealed record Policy(double Age, string Zone);
}
