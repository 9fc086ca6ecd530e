using static BayesGlm.Tests.Correlated.CorrelatedData;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Correlated;

/// <summary>Models and data that a working correlation does not suit.</summary>
public sealed class CorrelatedRefusalTests
{
    [Fact]
    public void Options_that_have_no_meaning_together_are_refused()
    {
        static Glm With(ModelOptions options) => Glm.FromFormula("y ~ x", MadeUp, Family.Normal(), options);

        Refused(() => With(new() { WorkingCorrelation = Exchangeable }), "ModelOptions.Clusters");
        Refused(() => With(new() { Clusters = "id", Strata = "design", WorkingCorrelation = Exchangeable }), "strata");
        Refused(() => With(new() { Clusters = "id", Times = "visit" }), "'visit'", "Autoregressive");
        Refused(() => Clustered("y ~ x", Exchangeable, times: "visit"), "'visit'", "Autoregressive");
        Refused(() => Clustered("y ~ x", (WorkingCorrelation)9), "named values");
        Refused(() => Clustered("y ~ x + (1 | id)", Exchangeable), "(1 | id)", "keep one");
        Refused(() => Clustered("y ~ s(x)", Exchangeable), "'s(x)'", "ns(x");
        Refused(() => Clustered("f ~ x", Exchangeable, Family.Multinomial()), "multinomial", "one mean");
        Refused(() => Clustered("factor(yes) ~ x", Exchangeable, Family.Multinomial()), "multinomial", "one mean");
    }

    [Fact]
    public void Families_with_parts_are_refused()
    {
        Refused(() => Clustered("f ~ x", Exchangeable, Family.Ordinal()), "working correlation", "ordinal");
        Refused(() => Clustered("I(w / 4) ~ x", Exchangeable, Family.Beta()), "working correlation", "beta");
        Refused(() => Clustered("events ~ x", Exchangeable, Family.ZeroInflated(Family.Poisson())), "working correlation");
        Refused(() => Clustered("events ~ x", Exchangeable, Family.Hurdle(Family.Poisson())), "working correlation");
        Refused(
            () => Glm.FromFormula("y ~ x", MadeUp, Family.Normal(), new() { Clusters = "id", WorkingCorrelation = Exchangeable, DispersionFormula = "~ x" }),
            "working correlation",
            "has a formula");
    }

    [Fact]
    public void Unsuitable_weights_are_refused()
    {
        Refused(() => Clustered("y ~ x", Autoregressive, weights: Weights.Frequency("copies")), "Write the rows out");
        Refused(() => Clustered("y ~ x", Exchangeable, weights: Weights.Frequency("w")).Fit(), "'w'", "whole numbers");
        Refused(() => Clustered("y ~ x", Exchangeable, weights: Weights.Sampling("w")).Fit(), "'w' vary within cluster '1'", "row 2");
    }

    [Fact]
    public void Unsuitable_times_are_refused()
    {
        Refused(() => Clustered("y ~ x", Autoregressive, times: "f"), "'f' must be numbers");
        Refused(() => Clustered("y ~ x", Autoregressive, times: "design").Fit(), "cluster '1'", "row 1 and row 2", "share the time");
        Dataset endless = MadeUp.With("visit", MadeUp.Numbers("visit").Select((visit, row) => row == 2 ? double.PositiveInfinity : visit));
        Refused(() => Clustered("y ~ x", Autoregressive, data: endless, times: "visit"), "'visit'", "row 3");
    }

    [Theory]
    [InlineData(Exchangeable)]
    [InlineData(Autoregressive)]
    public void Clusters_that_give_no_correlation_are_refused(WorkingCorrelation correlation)
    {
        GlmFit Fit(params double[][] clusters) => Clustered("y ~ 1", correlation, data: Responses(clusters)).Fit();

        Refused(() => Fit([1], [2], [4]), "single row", "'id'");
        Refused(() => Fit([1, 2, 4]), "one cluster");
        Refused(() => Fit([0.1, 0.1], [0.1, 0.1, 0.1]), "fits the data exactly");
        Refused(() => Clustered("I(0.1 + x / 3) ~ x", correlation).Fit(), "fits the data exactly");
        Refused(() => Fit([1, 1], [2, 2], [4, 4]), "reaches or passes 1,", "WorkingCorrelation.Independent");
        Refused(() => Fit([1, -1], [-2, 2], [4, -4]), "reaches or passes -1,");
        Refused(() => Fit([5, 6], [-5, -6], [0], [1], [-1], [0.5]), "reaches or passes 1,");
    }

    [Fact]
    public void The_largest_cluster_sets_the_least_exchangeable_correlation()
    {
        GlmFit Fit(params double[][] clusters) => Clustered("y ~ 1", Exchangeable, data: Responses(clusters)).Fit();

        Refused(() => Fit([1, -1], [-2, 2], [3, -2], [0.1, 0, 0.2, 0.1, 0]), "reaches or passes -0.25,");
        Fit([1, -1, 0.2], [-2, 2, 0.1], [3, -2, -1.3]).Warnings.Should().ContainMatch("*is near -0.5, the least that a cluster of 3 rows allows*");
    }

    [Fact]
    public void A_correlation_that_comes_back_from_past_its_bound_is_warned_of()
    {
        Dataset data = Responses([5, 8, 9], [4, 7], [4], [1], [3]).With("x", [3.0, 0, 4, 2, 1, 0, 3, 1]);

        Clustered("y ~ x", Exchangeable, data: data).Fit().Warnings.Should().ContainMatch("*passed its bound*");
    }

    [Fact]
    public void Times_that_are_not_steps_stop_the_correlation_at_0()
    {
        Dataset data = Responses([1, -0.5], [-2, 1], [3, -1]).With("t", [0, 1.5, 0, 1.5, 0, 2]);
        GlmFit fit = Clustered("y ~ 1", Autoregressive, data: data, times: "t").Fit();

        fit.ClusterCorrelation.Should().Be(0);
        Close.Relative(0.25, fit.Coefficients[0].Estimate);
        fit.Warnings.Should().ContainMatch("*at its bound of 0*");
    }

    [Fact]
    public void Few_clusters_or_few_with_several_rows_are_warned_of()
    {
        Clustered("y ~ x", Exchangeable, data: MadeUp.Where(row => row.Number("id") <= 25)).Fit().Warnings
            .Should().ContainSingle().Which.Should().Contain("only 25 clusters");
        Dataset apart = MadeUp.With("id", MadeUp.Numbers("id").Select((id, row) => id <= 8 ? id : 100 + row));
        Clustered("y ~ x", Exchangeable, data: apart).Fit().Warnings.Should().ContainSingle().Which.Should().Contain("have a single row");
        Clustered("y ~ x + I(id == 2)", Exchangeable).Fit().Warnings.Should().ContainMatch("*occurs in only one cluster*");
    }

    [Fact]
    public void Separated_data_have_no_limiting_fit_but_a_prior_serves()
    {
        Glm model = Clustered("I(yes * (f != 'c')) ~ x + f", Exchangeable, Family.Binomial());

        Action limit = () => model.Fit(new() { AllowLimitingFit = true });
        limit.Should().Throw<SeparationException>().WithMessage("*'fc'*Prior.Normal*no limiting fit*");
        model.WithPrior(Prior.Normal(0, 2.5)).Fit().Coefficients["fc"].Estimate.Should().BeInRange(-8, -2);
    }

    [Fact]
    public void A_mean_on_the_boundary_has_no_limiting_fit()
    {
        Action limit = () => Clustered("I(yes * (f != 'c')) ~ f", Exchangeable, Family.Poisson(Link.Identity)).Fit(new() { AllowLimitingFit = true });
        limit.Should().Throw<BoundaryException>().WithMessage("*no limiting fit*");
    }

    [Fact]
    public void Unsolved_equations_throw_unless_the_last_point_is_asked_for()
    {
        Glm model = Clustered("y ~ x", Autoregressive);

        Action hasty = () => model.Fit(new() { MaxIterations = 3 });
        hasty.Should().Throw<ConvergenceException>().WithMessage("*estimating equations*MaxIterations*");
        GlmFit last = model.Fit(new() { MaxIterations = 3, AllowUnconverged = true });
        last.Status.Should().Be(FitStatus.Unconverged);
        last.StandardErrors().Should().OnlyContain(error => double.IsNaN(error));
    }
}
