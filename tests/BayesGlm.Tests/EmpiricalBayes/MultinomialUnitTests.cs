using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

public class MultinomialUnitTests
{
    private static readonly EmpiricalBayesFit Miners = Cases.MinersModel().FitEmpiricalBayes();

    public static TheoryData<int> Options => [0, 1, 2, 3];

    [Theory]
    [MemberData(nameof(Options))]
    public void Two_categories_are_a_binomial(int choice)
    {
        EmpiricalBayesOptions[] all = [new(), new() { IntegratePriorPrecision = true }, new() { PriorPrecision = 5 }, new() { VarianceFromCoefficientsOnly = true }];
        EmpiricalBayesFit binomial = Cases.RatsModel().FitEmpiricalBayes(all[choice]);
        Dataset litters = Cases.Rats.With("alive", row => row.Number("litter_size") - row.Number("dead"));

        EmpiricalBayesFit fit = Glm.FromFormula("cbind(alive, dead) ~ hb", litters, Family.Multinomial()).FitEmpiricalBayes(all[choice]);

        static double[] Dead(IEnumerable<ShrunkUnit> units) => units.Where(unit => unit.Category == "dead").Numbers();
        Close.Relative([.. binomial.Estimates(), .. binomial.Errors(), binomial.LogLikelihood], [.. fit.Estimates(), .. fit.Errors(), fit.LogLikelihood]);
        Close.Relative(binomial.Rows.Numbers(), Dead(fit.Rows), 1e-6);
        Close.Relative(binomial.PredictUnits(litters).Numbers(), Dead(fit.PredictUnits(litters)), 1e-6);
        fit.Warnings.Should().Equal(binomial.Warnings);
    }

    [Fact]
    public void A_unit_appears_for_each_category_and_its_means_add_up_to_1()
    {
        Miners.Categories.Should().Equal("normal", "mild", "severe");
        Miners.Rows.Take(4).Select(unit => (unit.SourceIndex, unit.Category)).Should().Equal((0, "normal"), (0, "mild"), (0, "severe"), (1, "normal"));
        Miners.Rows.Chunk(3).Should().HaveCount(8).And.AllSatisfy(unit => Close.Relative(1, unit.Sum(part => part.Mean), 1e-14));
        Miners.ToString().Should().Contain("Dirichlet").And.Contain("row 2, mild");
        Cases.RatsModel().FitEmpiricalBayes().Rows[0].Category.Should().BeNull();
    }

    [Fact]
    public void An_interval_is_that_of_the_beta_distribution_with_the_mean_and_variance()
    {
        ShrunkUnit unit = Miners.Rows[8];
        double size = (unit.Mean * (1 - unit.Mean) / unit.Variance) - 1;
        var beta = new Beta(size * unit.Mean, size * (1 - unit.Mean));

        Close.Relative([0.05, 0.95], [beta.CumulativeDistribution(unit.Interval(0.9).Lower), beta.CumulativeDistribution(unit.Interval(0.9).Upper)]);
        Close.Relative(1 - beta.CumulativeDistribution(0.1), unit.ProbabilityAbove(0.1));
    }

    [Fact]
    public void The_baseline_changes_no_unit()
    {
        EmpiricalBayesFit turned = Glm.FromFormula("cbind(severe, normal, mild) ~ 1", Cases.Miners, Family.Multinomial()).FitEmpiricalBayes();

        Close.Relative(Miners.Rows.OrderBy(unit => unit.Category).Numbers(), turned.Rows.OrderBy(unit => unit.Category).Numbers(), 1e-6);
    }

    [Fact]
    public void At_an_infinite_precision_each_unit_has_the_probabilities_and_errors_of_the_plain_fit()
    {
        Glm model = Cases.MinersModel("log(years)");
        GlmFit plain = model.Fit();

        EmpiricalBayesFit fit = model.FitEmpiricalBayes();

        fit.PriorPrecisionStatus.Should().Be(PriorPrecisionStatus.Infinite);
        fit.Warnings.Should().ContainMatch("*infinite prior precision*");
        Close.Relative([.. plain.Estimates(), .. plain.StandardErrors(), plain.LogLikelihood!.Value], [.. fit.Estimates(), .. fit.Errors(), fit.LogLikelihood]);
        Close.Relative(plain.PredictProbabilities(Cases.Miners).Enumerate(), fit.PredictProbabilities(Cases.Miners).Enumerate());
        fit.Categories.Should().AllSatisfy(category => Close.Relative(
            plain.PredictMean(Cases.Miners, category).Select(mean => mean.StandardError),
            fit.Rows.Where(unit => unit.Category == category).Select(unit => Math.Sqrt(unit.Variance))));
    }

    [Fact]
    public void New_units_are_shrunk_as_the_fitted_ones_and_those_that_the_fit_cannot_tell_get_NaN()
    {
        Dataset miners = Cases.Miners.With("twice", row => 2 * row.Number("years"));
        EmpiricalBayesFit fit = Glm.FromFormula("cbind(normal, mild, severe) ~ years + twice", miners, Family.Multinomial()).FitEmpiricalBayes(new() { PriorPrecision = 20 });

        IReadOnlyList<ShrunkUnit> unseen = fit.PredictUnits(Dataset.Empty.With("years", [15, double.NaN, 15]).With("twice", [30, 1, 31]));

        Close.Relative(fit.Rows.Numbers(), fit.Shrink(miners).Numbers());
        Close.Relative([.. fit.PredictProbabilities(miners).Row(1), .. Enumerable.Repeat(double.NaN, 6)], unseen.Select(unit => unit.Mean));
        fit.PredictUnits(miners.Where(_ => false)).Should().BeEmpty();
        Fits.Refused(() => fit.Predict(miners), "PredictProbabilities");
        Fits.Refused(() => Cases.RatsModel().FitEmpiricalBayes().PredictProbabilities(Cases.Rats), "Use Predict.");
    }

    [Fact]
    public void Precision_weights_multiply_the_trials()
    {
        Dataset miners = Cases.Miners.With("w", row => 1 + (row.Index % 3));
        EmpiricalBayesFit multiplied = Glm.FromFormula("cbind(w * normal, w * mild, w * severe) ~ 1", miners, Family.Multinomial()).FitEmpiricalBayes();

        EmpiricalBayesFit weighted = Glm.FromFormula("cbind(normal, mild, severe) ~ 1", miners, Family.Multinomial(), new() { Weights = Weights.Precision("w") }).FitEmpiricalBayes();

        Close.Relative([multiplied.LogLikelihood, .. multiplied.Rows.Numbers()], [weighted.LogLikelihood, .. weighted.Rows.Numbers()]);
    }

    [Fact]
    public void Data_that_cannot_tell_the_precision_or_are_separated_are_refused()
    {
        static Func<object> Fit(string formula, Dataset data) => () => Glm.FromFormula(formula, data, Family.Multinomial()).FitEmpiricalBayes();
        Dataset pure = Dataset.Empty.With("a", [4, 0, 0, 2]).With("b", [0, 3, 0, 0]).With("c", [0, 0, 5, 0]);

        Fits.Refused(Fit("age ~ eth", Cases.Quine), "single trial", "a column for each category");
        Fits.Refused(Fit("cbind(a, b, c) ~ 1", pure), "only one category");
        Fits.Refused(Fit("cbind(normal, mild, severe) ~ factor(years)", Cases.Miners.Where(row => row.Index > 0)), "a coefficient for every unit");
        Fit("cbind(normal, mild, severe) ~ I(years > 10)", Cases.Miners).Should().ThrowExactly<SeparationException>();
        Fit("cbind(normal, mild, 0 * severe) ~ 1", Cases.Miners).Should().ThrowExactly<SeparationException>();
    }
}
