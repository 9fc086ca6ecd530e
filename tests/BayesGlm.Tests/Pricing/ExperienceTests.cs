using System.Text.Json.Nodes;
using BayesGlm.Tests.Plots;
using ScottPlot;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Pricing.Policies;

namespace BayesGlm.Tests.Pricing;

public class ExperienceTests
{
    private const string Coarse = "claims ~ zone + use + cut(age, c(0, 25, 40, 60, 99))";

    [Theory]
    [InlineData("", "years")]
    [InlineData(" + offset(log(years))", null)]
    public void Gini_deciles_and_levels_are_those_of_R(string offset, string? exposure)
    {
        Assessment held = Glm.FromFormula(Coarse + offset, Portfolio, Family.Poisson(), new() { Exposure = exposure, Weights = Weights.Frequency("copies") })
            .Fit().Assess(Portfolio);

        Close.Relative((double)InR["gini"]!, held.Gini!.Value);
        AssertSums(InR["deciles"]!, held.Calibration());
        AssertSums(InR["makes"]!, held.ActualAgainstExpected("make"));
        held.Auc.Should().BeNull();
        held.Calibration().Should().AllSatisfy(bin => Close.Relative(Math.Sqrt(bin.Expected), bin.StandardDeviation));

        // A Poisson fit reproduces the total of each level of its factors.
        Close.Relative([1, 1, 1, 1], held.ActualAgainstExpected("cut(age, c(0, 25, 40, 60, 99))").Select(band => band.Ratio));
    }

    [Fact]
    public void Auc_is_that_of_the_rank_sum_test_however_the_trials_are_grouped()
    {
        Assessment single = Glm.FromFormula("claims > 0 ~ zone + use", Portfolio, Family.Binomial()).Fit().Assess(Portfolio);
        Dataset cells = Dataset.FromRecords(Portfolio.Rows.GroupBy(row => (Zone: row.Text("zone"), Use: row.Text("use")), row => row.Number("claims") > 0)
            .Select(cell => new { cell.Key.Zone, cell.Key.Use, Yes = cell.Count(has => has), No = cell.Count(has => !has) }));
        Assessment grouped = Glm.FromFormula("cbind(Yes, No) ~ Zone + Use", cells, Family.Binomial()).Fit().Assess(cells);

        Close.Relative([(double)InR["auc"]!, (double)InR["auc"]!], [single.Auc!.Value, grouped.Auc!.Value]);
        single.Gini.Should().BeNull();
    }

    [Fact]
    public void One_rate_for_all_orders_nothing()
    {
        Assessment flat = Frequency("1").Assess(Portfolio);

        Close.Absolute(0, flat.Gini!.Value, 1e-15);
        flat.Calibration().Should().ContainSingle();
        Frequency("1").Assess(Portfolio.Where(row => row.Number("claims") == 0)).Gini.Should().BeNull();
    }

    [Fact]
    public void Many_numbers_are_banded_and_no_row_is_lost()
    {
        Dataset rows = Dataset.Empty.With("y", Enumerable.Repeat(1.0, 101)).With("x", Enumerable.Range(1, 100).Select(x => (double)x).Append(double.NaN));
        NamedList<ActualAndExpected> bands = Glm.FromFormula("y ~ 1", rows, Family.Poisson()).Fit().Assess(rows).ActualAgainstExpected("x");

        bands.Names.Should().HaveCount(11).And.StartWith(["1 to 10", "11 to 20"]).And.EndWith(["91 to 100", "(missing)"]);
        bands.Sum(band => band.Actual).Should().Be(101);
        Grouped.Assess(Portfolio).ActualAgainstExpected("copies").Names.Should().Equal("1", "2", "3");
    }

    [Fact]
    public void A_request_that_has_no_answer_is_explained()
    {
        Assessment categories = Glm.FromFormula("zone ~ age", Portfolio, Family.Multinomial()).Fit().Assess(Portfolio);

        (categories.Gini, categories.Auc).Should().Be((null, null));
        Refused(() => categories.Calibration(), "PredictProbabilities");
        Refused(() => Grouped.Assess(Portfolio).Calibration(0), "at least one bin");
        Refused(() => Grouped.Assess(Portfolio).ActualAgainstExpected("zones"), "Did you mean 'zone'");
        Refused(() => Grouped.Assess(Portfolio).PlotLift(100), "at most 60");
    }

    [Fact]
    public void The_plots_show_the_rates_of_the_tables()
    {
        Assessment held = Grouped.Assess(Portfolio);
        double[] actual = [.. held.Calibration(5).Select(bin => bin.Actual / bin.Exposure)];
        double[] expected = [.. held.Calibration(5).Select(bin => bin.Expected / bin.Exposure)];

        held.PlotLift(5).Dots().Select(dot => dot.Y).Should().Equal(actual);
        held.PlotLift(5).Lines()[0].Select(point => point.Y).Should().Equal(expected);
        held.PlotCalibration(5).Dots().Should().Equal(expected.Zip(actual, (x, y) => new Coordinates(x, y)));
        held.PlotActualAgainstExpected("zone").Names(Edge.Bottom).Should().Equal("A", "B", "C");
    }

    private static void AssertSums(JsonNode expected, NamedList<ActualAndExpected> found) => Close.Relative(
        expected.AsArray().SelectMany(row => row.Numbers()),
        found.SelectMany(sums => new[] { sums.ObservationCount, sums.Exposure, sums.Actual, sums.Expected }));
}
