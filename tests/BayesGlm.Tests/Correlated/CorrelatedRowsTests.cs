using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Correlated.CorrelatedData;

namespace BayesGlm.Tests.Correlated;

/// <summary>What the order, gaps, weights and number of the rows do.</summary>
public sealed class CorrelatedRowsTests
{
    private static readonly int[] All = [.. Enumerable.Range(0, MadeUp.RowCount)];

    [Theory]
    [InlineData(Exchangeable)]
    [InlineData(Autoregressive)]
    public void The_rows_of_a_cluster_need_not_be_adjacent(WorkingCorrelation correlation) => Alike(
        Clustered("y ~ x", correlation, data: Picked([.. All.OrderBy(MadeUp.Numbers("visit").ElementAt)])).Fit(), Clustered("y ~ x", correlation).Fit());

    [Fact]
    public void With_times_the_order_does_not_matter() => Alike(
        Clustered("events ~ x", Autoregressive, Family.Poisson(), Picked([.. All.OrderBy(MadeUp.Numbers("x").ElementAt)]), times: "visit").Fit(), Timed.Fit());

    [Theory]
    [InlineData(7)]
    [InlineData(0.1)]
    public void The_correlation_is_for_one_unit_of_time(double unit)
    {
        Dataset data = MadeUp.With("t", MadeUp.Numbers("visit").Select(visit => 1990 + (unit * visit)));
        GlmFit fit = Clustered("events ~ x", Autoregressive, Family.Poisson(), data, times: "t").Fit();

        Fits.Match(fit, Timed.Fit());
        Close.Relative(Timed.Fit().ClusterCorrelation!.Value, Math.Pow(fit.ClusterCorrelation!.Value, unit));
    }

    [Fact]
    public void One_close_pair_that_disagrees_does_not_hold_the_correlation_at_0()
    {
        Dataset data = Responses([1, -1], [3, 3], [-3, -3], [2, 2], [-2, -2]).With("t", [0, 0.5, 0, 10, 0, 10, 0, 10, 0, 10]);
        var pattern = BayesGlm.Fitting.Correlated.CorrelationPattern.Of(Clustered("y ~ 1", Autoregressive, data: data, times: "t").Likelihood);
        double[] residuals = [.. data.Numbers("y")];
        double Misfit(double alpha) => residuals.Chunk(2).Select((pair, k) => Math.Pow((pair[0] * pair[1] / 9) - Math.Pow(alpha, k == 0 ? 0.5 : 10), 2)).Sum();

        double estimate = pattern.Correlation(pattern.Estimate(residuals, meanSquare: 9, near: 0));

        estimate.Should().BeApproximately(Enumerable.Range(0, 1000).Select(k => k / 1000.0).MinBy(Misfit), 0.001).And.BeGreaterThan(0.9);
    }

    [Fact]
    public void A_row_that_is_not_used_keeps_its_place_in_the_series()
    {
        IEnumerable<double> Without(string column, double value) => Ohio.Numbers(column).Select((own, row) => row % 7 == 1 ? value : own);
        GlmFit Fit(Dataset data, Weights? weights = null, string? times = null) =>
            Clustered("ill ~ smoke", Autoregressive, Family.Binomial(), data, weights, times).Fit();
        GlmFit withGaps = Fit(Ohio.Where(row => row.Index % 7 != 1), times: "age");

        Alike(Fit(Ohio.With("ill", Without("ill", double.NaN))), withGaps);
        Alike(Fit(Ohio.With("w", Without("id", -1).Select(id => id < 0 ? 0.0 : 1)), Weights.Precision("w")), withGaps);
        GlmFit untimed = Fit(Ohio.With("age", Without("age", double.NaN)), times: "age");
        Alike(untimed, withGaps);
        untimed.DroppedRows.Should().StartWith([1, 8]);
    }

    [Fact]
    public void A_frequency_stands_for_copies_of_a_row_within_its_cluster()
    {
        Dataset written = Picked([.. MadeUp.Numbers("copies").SelectMany((copies, row) => Enumerable.Repeat(row, (int)copies))]);

        Alike(
            Clustered("events ~ x", Exchangeable, Family.Poisson(), weights: Weights.Frequency("copies")).Fit(),
            Clustered("events ~ x", Exchangeable, Family.Poisson(), written).Fit());
    }

    [Fact]
    public void Unequal_precision_weights_do_not_bias_the_correlation()
    {
        var random = new Random(1);
        double[] shared = [.. Normal.Samples(random, 0, 1).Take(3000)], weights = [.. Enumerable.Range(0, 12_000).Select(row => row / 4 % 2 == 0 ? 1.0 : 9)];
        Dataset data = Dataset.Empty.With("w", weights).With("id", weights.Select((_, row) => Math.Floor(row / 4.0)))
            .With("y", [.. weights.Select((weight, row) => (shared[row / 4] + Normal.Sample(random, 0, 1)) / Math.Sqrt(weight))]);

        // geepack's estimate tends to 0.5 × 25/41 here.
        Clustered("y ~ 1", Exchangeable, data: data, weights: Weights.Precision("w")).Fit().ClusterCorrelation.Should().BeApproximately(0.5, 0.03);
    }

    [Fact]
    public void Aliased_and_nearly_collinear_columns_change_nothing()
    {
        GlmFit plain = Clustered("events ~ x + I(x^2)", Autoregressive, Family.Poisson()).Fit();
        GlmFit fit = Clustered("events ~ I(x + 2000) + I(2 * x + 4000) + I((x + 2000)^2)", Autoregressive, Family.Poisson()).Fit();

        fit.Coefficients[2].IsAliased.Should().BeTrue();
        Close.Relative(plain.Predict(MadeUp), fit.Predict(MadeUp));
        Close.Relative(plain.Coefficients[2].StandardError, fit.Coefficients[3].StandardError);
    }

    [Theory]
    [InlineData(Exchangeable)]
    [InlineData(Autoregressive)]
    public void Long_clusters_need_no_matrix_and_give_the_same_bits_on_any_threads(WorkingCorrelation correlation)
    {
        // A matrix for one of these would take 3 GB.
        var random = new Random(2);
        double[] x = [.. Normal.Samples(random, 0, 1).Take(80_000)];
        Dataset data = Dataset.Empty.With("x", x).With("id", x.Select((_, row) => row % 4.0))
            .With("y", [.. x.Select((value, row) => value + (row % 4) + Normal.Sample(random, 0, 1))]);
        Glm model = Clustered("y ~ x", correlation, data: data);
        GlmFit fit = model.Fit(new() { Threads = 1 });

        fit.Coefficients["x"].Estimate.Should().BeApproximately(1, 0.02);
        model.Fit(new() { Threads = 3 }).Estimates().Should().Equal(fit.Estimates());
    }
}
