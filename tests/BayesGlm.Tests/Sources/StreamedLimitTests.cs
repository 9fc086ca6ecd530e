using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Sources.Streams;

namespace BayesGlm.Tests.Sources;

/// <summary>What a sample suggests of rank, separation and boundaries is tried on all the rows.</summary>
public class StreamedLimitTests
{
    private const int Hidden = 701;

    private static readonly FitOptions Limits = new() { AllowLimitingFit = true };

    [Fact]
    public void A_column_that_one_row_frees_is_estimated_and_a_dependent_one_is_aliased()
    {
        Dataset data = MadeUp
            .With("nearly", MadeUp.Numbers("z").Select((z, row) => (2 * z) + (row == Hidden ? 0.01 : 0)))
            .With("exactly", MadeUp.Numbers("z").Select(z => (3 * z) - 1));

        GlmFit fit = Streamed("level ~ z + nearly + exactly", SourceOf(data), Family.Normal()).Fit();

        fit.Rank.Should().Be(3);
        fit.Coefficients["exactly"].Estimate.Should().Be(double.NaN);
        RequireSame(Glm.FromFormula("level ~ z + nearly + exactly", data, Family.Normal()).Fit(), fit);
    }

    [Fact]
    public void Empty_cells_of_an_interaction_are_aliased_and_rare_ones_are_not() =>
        FitBothWays("level ~ f * g", Family.Normal()).Coefficients.Should().Contain(each => double.IsNaN(each.Estimate));

    [Theory]
    [InlineData("I(yes * (f != \"e\"))", "binomial")]
    [InlineData("I(count * (f != \"e\"))", "Poisson")]
    [InlineData("ifelse(f == \"e\", \"C0\", choice)", "multinomial")]
    public void An_empty_level_is_reported_and_its_limit_is_that_in_memory(string response, string name)
    {
        string formula = $"{response} ~ x + f";
        Family family = name == "binomial" ? Family.Binomial() : name == "Poisson" ? Family.Poisson() : Family.Multinomial();
        var expected = Assert.Throws<SeparationException>(() => Glm.FromFormula(formula, MadeUp, family).Fit());

        Streamed(formula, SourceOf(MadeUp), family).Invoking(model => model.Fit())
            .Should().Throw<SeparationException>().Which.Message.Should().Be(expected.Message);
        FitBothWays(formula, family, fitting: Limits).Status.Should().Be(FitStatus.Separated);
    }

    [Fact]
    public void Separation_by_a_line_is_reported_and_one_row_on_the_wrong_side_undoes_it()
    {
        double[] x = MadeUp.Numbers("amount"), z = MadeUp.Numbers("z");
        bool IsAbove(int row) => (3 * x[row]) + z[row] > 108;
        Dataset WithWrong(int wrong) => MadeUp.With("side", x.Select((_, row) => IsAbove(row) != (row == wrong)));
        int near = Enumerable.Range(0, x.Length).OrderBy(row => Math.Abs((3 * x[row]) + z[row] - 108)).ElementAt(9);

        Streamed("side ~ amount + z", SourceOf(WithWrong(-1)), Family.Binomial()).Invoking(model => model.Fit())
            .Should().Throw<SeparationException>().Which.Coefficients.Should().HaveCount(3);
        FitBothWays("side ~ amount + z", Family.Binomial(), data: WithWrong(near)).Status.Should().Be(FitStatus.Converged);
    }

    [Fact]
    public void Inflation_that_runs_to_none_is_a_limit_with_a_warning() =>
        FitBothWays("successes ~ x", Family.ZeroInflated(Family.Poisson(), "~ 1")).Warnings.Should().ContainMatch("*limit*");

    [Fact]
    public void A_link_with_a_boundary_keeps_every_row_inside_or_says_that_one_is_on_it()
    {
        FitBothWays("level ~ x + z", Family.Gamma(Link.Identity), data: MadeUp.Where(row => row.Number("level") > 0));

        // On a circle, the row with the least mean is at the end of neither column.
        double[] angles = [.. Enumerable.Range(0, 1000).Select(row => Math.Tau * row / 1000)];
        Dataset circle = Dataset.Empty.With("u", angles.Select(Math.Cos)).With("v", angles.Select(Math.Sin))
            .With("y", angles.Select(angle => Math.Round(Math.Max(10 * Math.Cos(angle - 0.7), 0))));
        Family family = Family.Poisson(Link.Identity);
        var inMemory = Assert.Throws<BoundaryException>(() => Glm.FromFormula("y ~ u + v", circle, family).Fit());
        Streamed("y ~ u + v", SourceOf(circle), family).Invoking(model => model.Fit(Limits)).Should().Throw<BoundaryException>()
            .Which.Rows.Should().NotBeEmpty().And.BeSubsetOf(inMemory.Rows);
    }

    [Fact]
    public void A_bad_value_is_named_by_its_row_in_the_source()
    {
        Dataset data = MadeUp.With("count", MadeUp.Numbers("count").Select((count, row) => row == Hidden ? -1 : count));

        Refused(() => Streamed("count ~ x", SourceOf(data), Family.Poisson()).Fit(), $"row {Hidden + 1}");
    }

    [Fact]
    public void Work_that_needs_all_the_rows_says_so_before_any_is_read()
    {
        Glm model = Glm.FromSource("yes ~ x", DataSource.FromBatches(() => throw new IOException()), Family.Binomial());

        Refused(() => model.Sample(), "Sampling needs all the rows in memory");
        Refused(() => model.FitPath(), "elastic net needs all the rows in memory");
        Refused(() => model.WithPrior(Prior.ElasticNet(0.1, 1)).Fit(), "Use Prior.Normal");
        model.ToString().Should().Contain("yes ~ x");
    }

    [Fact]
    public void A_long_list_of_dropped_rows_is_cut_short_and_still_counted()
    {
        int[] rows = [.. Enumerable.Range(0, 30_000)];
        Dataset data = Dataset.Empty.With("y", rows.Select(row => row % 2 == 0 ? double.NaN : Math.Sin(row)));

        using var file = new MemoryStream();
        Glm.FromSource("y ~ 1", SourceOf(data, 4_096), Family.Normal()).Fit().Save(file);
        GlmFit fit = GlmFit.Load(new MemoryStream(file.ToArray()));

        fit.DroppedRows.Should().Equal(rows.Where(row => row % 2 == 0).Take(10_000));
        fit.ToString().Should().Contain("15000 observations; 15000 rows dropped").And.Contain("lists the first 10000");
    }

    [Fact]
    public void A_source_that_has_changed_since_the_last_fit_is_refused()
    {
        Dataset data = MadeUp;
        Glm model = Glm.FromSource("level ~ x", DataSource.FromBatches(() => [data]), Family.Normal());
        model.CoefficientNames.Should().Equal("(Intercept)", "x");

        data = MadeUp.Where(row => row.Index > 0);

        Refused(() => model.WithPrior(Prior.Normal(0, 9)).Fit(), "changed");
    }
}
