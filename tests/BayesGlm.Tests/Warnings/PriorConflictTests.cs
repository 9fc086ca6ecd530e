using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Warnings;

public class PriorConflictTests
{
    private static readonly Dataset Earnings = Dataset.Empty
        .With("height", [60, 62, 64, 66, 68, 70, 72, 74]).With("earn", [12000, 16500, 17000, 21000, 20500, 26000, 27500, 30000]);

    private static readonly Glm Model = Glm.FromFormula("earn ~ height", Earnings, Family.Normal());

    private static readonly Glm Unscaled = Model.WithPrior(Prior.Normal(0, 2.5));

    [Fact]
    public void A_prior_in_the_wrong_units_is_named_with_what_the_data_say()
    {
        // Least squares gives a slope of 1235.1 with a standard error of 92.8, which is 13.3 from 0.
        Unscaled.Fit().Warnings.Should().ContainSingle().Which.Should().ContainAll("conflict", "'height'", "near 1235", "13.3");
        Model.WithPrior(Prior.Normal(1000, 500)).Fit().Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Every_result_of_the_model_repeats_it_and_prints_it()
    {
        Glm smaller = Glm.FromFormula("earn ~ 1", Earnings, Family.Normal());
        NormalApproximation approximation = NormalApproximation.FromFit(Unscaled.Fit()).Only("height");
        SampleOptions few = new() { Draws = 40, Seed = 1 };
        object[] results =
        [
            Unscaled.Fit(), Unscaled.Sample(few), Unscaled.Compare(smaller), Unscaled.SequentialTests(), Unscaled.DropOneTests(),
            approximation.Fit(ScalePrior.OneScale()), approximation.Sample(ScalePrior.OneScale(), few), approximation.Sensitivity(ScalePrior.OneScale(0.5)),
        ];
        results.Should().AllSatisfy(result => result.ToString().Should().Contain("Warning: The prior and the data conflict"));
        Model.Sensitivity([null, Unscaled.Prior]).Warnings.Should().ContainSingle().Which.Should().StartWith("[1] The prior and the data conflict");
    }

    [Fact]
    public void An_earlier_fit_whose_columns_have_moved_conflicts()
    {
        Dataset once = Dataset.Empty.With("x", [0, 1, 2]).With("y", [10, 20, 40]), often = once.Take([.. Enumerable.Range(0, 300).Select(row => row % 3)]);
        GlmFit Updated(string formula)
        {
            GlmFit earlier = Glm.FromFormula(formula, often, Family.Poisson()).Fit();
            return Glm.FromFormula(formula, once, Family.Poisson()).WithPrior(Prior.Normal(earlier.Coefficients.Names, earlier.Estimates(), earlier.Covariance)).Fit();
        }

        Updated("y ~ poly(x, 1)").Warnings.Should().ContainMatch("*conflict*");
        Updated("y ~ x").Warnings.Should().BeEmpty();
        Close.Relative([10, 20, 40], Updated("y ~ x").Predict(once));
    }

    [Fact]
    public void So_do_beliefs_that_the_data_reject()
    {
        Glm ingots = Glm.FromFormula("cbind(failed, not_failed) ~ age", Fits.Sample("ingots"), Family.Binomial());
        ingots.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0.5, 100))).Fit().Warnings.Should().ContainMatch("*conflict*beliefs*");
        ingots.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0.04, 100))).Fit().Warnings.Should().BeEmpty();
        Model.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0, 5))).Fit().Warnings.Should().ContainMatch("*conflict*beliefs*");
    }

    [Fact]
    public void And_beliefs_that_precise_data_overrule()
    {
        Dataset tens = Dataset.Empty.With("y", [9.9, 10.1, 9.9, 10.1, 9.9, 10.1]);
        foreach (Family family in new[] { Family.Normal(), Family.Gamma() })
        {
            IEnumerable<string> Warnings(Belief belief) => Glm.FromFormula("y ~ 1", tens, family).WithPrior(Prior.Conjugate(belief)).Fit().Warnings;
            Warnings(Belief.Between(1, 2, 0.9)).Should().ContainMatch("*conflict*beliefs alone*");
            Warnings(Belief.Between(4, 9, 0.9)).Should().BeEmpty();
        }
    }

    [Fact]
    public void Few_rows_do_not_excuse_a_distance_that_the_priors_own_spread_measures()
    {
        Dataset data = Dataset.Empty.With("y", [900, 1000, 1100, 1800, 2000, 2200]).With("g", ["a", "a", "a", "b", "b", "b"]);
        Glm.FromFormula("y ~ 0 + g", data, Family.Gamma(Link.Log)).WithPrior(Prior.Normal(0, 1)).Fit().Warnings.Should().ContainMatch("*conflict*'gb'*");
    }

    [Fact]
    public void A_prior_that_overwhelms_the_data_needs_only_ordinary_evidence_against_it()
    {
        // Least squares gives a slope of 1,399 with a standard error of 552.
        Dataset noisy = Earnings.With("earn", [15000, 29000, 18000, 36000, 21000, 35000, 31000, 42000]);
        Glm.FromFormula("earn ~ height", noisy, Family.Normal()).WithPrior(Prior.Normal(0, 2.5)).Fit().Warnings.Should().ContainMatch("*conflict*near 1399*");
    }

    [Fact]
    public void Coefficients_that_come_from_the_prior_seldom_conflict_with_it()
    {
        var random = new Random(5);
        Matrix<double> x = Matrix<double>.Build.Random(30, 3, 1);
        Prior prior = Prior.Normal(0, 1);
        int warned = Enumerable.Range(0, 500).Count(_ =>
        {
            Vector<double> y = (x * Vector<double>.Build.Random(3, random.Next())) + (3 * Vector<double>.Build.Random(30, random.Next()));
            return Glm.FromMatrix(x, [.. y], Family.Normal()).WithPrior(prior).Fit().Warnings.Count > 0;
        });

        // One is expected, at the rate of 0.002.
        warned.Should().BeLessThanOrEqualTo(4);
    }
}
