namespace BayesGlm.Tests.Sampling.Bootstrap;

public class BootstrapWarningTests
{
    private static readonly Dataset Quine = Dataset.ReadCsv(Repository.SampleData("quine"));
    private static readonly BootstrapOptions Brief = new() { Draws = 200, Seed = 1 };

    [Theory]
    [InlineData(10, 1, true)]
    [InlineData(30, 1, true)]
    [InlineData(30, 2, true)]
    [InlineData(40, 2, false)]
    [InlineData(60, 6, true)]
    [InlineData(100, 6, false)]
    public void Few_units_for_the_coefficients_bring_a_warning(int units, int coefficients, bool warns)
    {
        var random = new Random(1);
        Dataset data = Enumerable.Range(0, coefficients)
            .Aggregate(Dataset.Empty, (others, j) => others.With($"x{j}", [.. Enumerable.Range(0, units).Select(_ => random.NextDouble())]));

        Posterior posterior = Glm.FromFormula(coefficients == 1 ? "x0 ~ 1" : "x0 ~ .", data, Family.Normal()).Bootstrap(Brief);

        posterior.Warnings.Count(warning => warning.Contains("the intervals are too narrow", StringComparison.Ordinal)).Should().Be(warns ? 1 : 0);
    }

    [Fact]
    public void Clusters_and_not_their_rows_are_the_units_that_count()
    {
        Dataset data = Quine.With("class", Quine.Rows.Select(row => row.Index % 30));

        Glm.FromFormula("days ~ eth", data, Family.Poisson(), new() { Clusters = "class" }).Bootstrap(Brief)
            .Warnings.Should().ContainSingle().Which.Should().StartWith("With 30 clusters for 2 coefficients");
    }

    [Fact]
    public void Small_fixed_clusters_are_given_a_remedy_that_keeps_them_fixed()
    {
        Dataset data = Quine.With("class", Quine.Rows.Select(row => row.Index % 36));

        Within(data, "days ~ 1").Warnings.Should().ContainSingle().Which.Should().Match("*for these clusters alone*80%*as Strata*");
    }

    [Fact]
    public void Fixed_clusters_in_which_nothing_varies_are_not_called_a_share_too_narrow()
    {
        Dataset data = Dataset.Empty.With("y", [0, 0, 1, 1]).With("class", [0, 0, 1, 1]);

        Within(data, "y ~ 1").Warnings.Should().ContainSingle().Which.Should().Contain("only if these clusters are all there are");
    }

    [Fact]
    public void One_cluster_is_named_in_the_singular()
    {
        Glm model = Glm.FromFormula("days ~ 1", Quine.With("class", Quine.Rows.Select(_ => 1)), Family.Normal(), new() { Clusters = "class" });

        Fits.Refused(() => model.Bootstrap(Brief), "1 cluster is too few");
    }

    [Fact]
    public void The_warnings_of_the_fit_are_repeated_by_the_draws_and_by_an_elimination()
    {
        Dataset data = Quine.With("t", Quine.Rows.Select(row => 1 + (row.Index % 3)));
        Glm model = Glm.FromFormula("days ~ eth + offset(log(t))", data, Family.Poisson(), new() { Exposure = "t" });
        string warning = model.Fit().Warnings.Single();

        Elimination elimination = model.EliminateBackward(new() { Bootstrap = Brief });

        model.Bootstrap(Brief).Warnings.Should().Equal(warning);
        elimination.Warnings.Should().Equal(warning);
        elimination.ToString().Split(warning).Should().HaveCount(2);
    }

    [Fact]
    public void An_elimination_warns_of_early_steps_that_had_too_few_units()
    {
        Glm model = Glm.FromFormula("days ~ eth + sex + age", Quine.Where(row => row.Index % 3 == 0), Family.Poisson());

        Elimination elimination = model.EliminateBackward(new() { Bootstrap = Brief });

        elimination.Posterior.Warnings.Should().BeEmpty();
        elimination.Warnings.Should().ContainSingle().Which.Should().StartWith("Before anything was dropped: With 49 observations for 6 coefficients");
        elimination.ToString().Should().EndWith("Warning: " + elimination.Warnings[0]);
    }

    private static Posterior Within(Dataset data, string formula) => Glm.FromFormula(formula, data, Family.Normal(), new() { Clusters = "class" })
        .Bootstrap(new() { Draws = 200, Seed = 1, ClusterScheme = ClusterScheme.Within });
}
