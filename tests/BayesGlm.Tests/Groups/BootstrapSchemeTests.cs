namespace BayesGlm.Tests.Groups;

/// <summary>
/// In a balanced linear model the intercept is the weighted mean of the groups' means, whatever the variances, so its
/// draws have the moments of a Dirichlet mean.
/// </summary>
public class BootstrapSchemeTests
{
    private const int Draws = 600;
    private const string TwoLevels = "strength ~ 1 + (1 | batch)", ThreeLevels = "strength ~ 1 + (1 | batch/cask)";

    /// <summary>Ten batches of three casks of two rows, in order.</summary>
    private static readonly Dataset Pastes = GroupData.Read("Pastes");

    private static readonly double[] Strengths = [.. Pastes.Rows.Select(row => row.Number("strength"))];

    private static Moments[] Rows => [.. Strengths.Select(value => new Moments(value, 0))];

    private static Moments[] Batches => [.. Rows.Chunk(6).Select(Fixed)];

    [Theory]
    [InlineData(TwoLevels, null)]
    [InlineData(TwoLevels, ClusterScheme.Within)]
    [InlineData(TwoLevels, ClusterScheme.TwoStage)]
    [InlineData(ThreeLevels, ClusterScheme.Whole)]
    [InlineData(ThreeLevels, ClusterScheme.Within)]
    [InlineData(ThreeLevels, ClusterScheme.TwoStage)]
    public void Each_scheme_reweights_its_own_stages(string formula, ClusterScheme? scheme)
    {
        Moments[] reweighted = formula == TwoLevels
            ? [.. Rows.Chunk(6).Select(Dirichlet)]
            : [.. Rows.Chunk(2).Select(Dirichlet).Chunk(3).Select(Dirichlet)];
        Moments expected = scheme switch
        {
            ClusterScheme.Within => Fixed(reweighted),
            ClusterScheme.TwoStage => Dirichlet(reweighted),
            _ => Dirichlet(Batches),
        };

        Posterior draws = Bootstrap(formula, Pastes, new(), scheme);

        ShouldHave(expected, draws.Coefficients[0]);
        draws.Warnings.Any(text => text.Contains("these groups alone")).Should().Be(scheme == ClusterScheme.Within);
        draws.Warnings.Any(text => text.Contains("are biased")).Should().Be(scheme is ClusterScheme.Within or ClusterScheme.TwoStage);
        draws.Warnings.Any(text => text.Contains("With 10 clusters")).Should().Be(scheme != ClusterScheme.Within);
    }

    [Fact]
    public void Strata_keep_their_shares()
    {
        Posterior draws = Bootstrap(TwoLevels, With("part", row => row / 12), new() { Strata = "part" });

        ShouldHave(Fixed([.. Batches.Chunk(2).Select(Dirichlet)]), draws.Coefficients[0]);
        draws.ToString().Should().StartWith("Bayesian bootstrap of 10 levels of 'batch' in 5 strata");
    }

    [Fact]
    public void Larger_clusters_are_the_units()
    {
        Posterior draws = Bootstrap(TwoLevels, With("part", row => row / 12), new() { Clusters = "part" });

        ShouldHave(Dirichlet([.. Batches.Chunk(2).Select(Fixed)]), draws.Coefficients[0]);
    }

    [Fact]
    public void Groups_are_reweighted_within_larger_clusters()
    {
        Posterior draws = Bootstrap(TwoLevels, With("part", row => row / 12), new() { Clusters = "part" }, ClusterScheme.Within);

        ShouldHave(Fixed([.. Rows.Chunk(6).Select(Dirichlet).Chunk(2).Select(Dirichlet)]), draws.Coefficients[0]);
    }

    [Fact]
    public void Sampling_weights_count_at_the_row_and_the_group_level()
    {
        // The second stratum's groups weigh 3, and the first row of each group weighs 5.
        Dataset data = With("part", row => row / 30).With("w", Indices(row => row % 6 == 0 ? 5 : 1)).With("v", Indices(row => row < 30 ? 1 : 3));
        var options = new ModelOptions
        {
            Strata = "part",
            Weights = Weights.Sampling("w"),
            GroupWeights = new Dictionary<string, string> { ["batch"] = "v" },
        };
        Moments[] strata = [.. Strengths.Chunk(6).Select(own => new Moments((own.Sum() + (4 * own[0])) / 10, 0)).Chunk(5).Select(Dirichlet)];

        Posterior draws = Bootstrap(TwoLevels, data, options);

        ShouldHave(new((strata[0].Mean + (3 * strata[1].Mean)) / 4, (strata[0].Variance + (9 * strata[1].Variance)) / 16), draws.Coefficients[0]);
    }

    [Fact]
    public void A_group_outside_the_subgroup_was_still_sampled()
    {
        // With equal groups, the intercept is that of the model without them.
        Dataset data = With("part", row => row / 30).With("w", Indices(row => row < 42 ? 1 : 0));
        Posterior clustered = Bootstrap("strength ~ 1", data, new() { Strata = "part", Weights = Weights.Sampling("w"), Clusters = "batch" });

        Posterior draws = Bootstrap(TwoLevels, data, new() { Strata = "part", Weights = Weights.Sampling("w") });

        Close.Absolute(clustered.Coefficients[0].Draws, draws.Coefficients[0].Draws, 1e-4);
    }

    [Fact]
    public void Frequencies_count_as_rows_written_out()
    {
        Moments[] batches = [.. Rows.SelectMany(row => Enumerable.Repeat(row, 3)).Chunk(18).Select(Dirichlet)];

        Posterior draws = Bootstrap(TwoLevels, With("f", _ => 3), new() { Weights = Weights.Frequency("f") }, ClusterScheme.Within);

        ShouldHave(Fixed(batches), draws.Coefficients[0]);
    }

    [Fact]
    public void Trials_are_reweighted_as_their_own_rows_would_be()
    {
        var trials = GroupData.Herds.Rows
            .SelectMany(row => Enumerable.Range(0, (int)row.Number("size")).Select(k => (Herd: row.Number("herd"), Ill: k < row.Number("incidence"))));
        string text = "herd,ill\n" + string.Join('\n', trials.Select(trial => $"{trial.Herd},{(trial.Ill ? 1 : 0)}"));
        Dataset expanded = Dataset.ReadCsv(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)));
        Glm grouped = Glm.FromFormula("cbind(incidence, size - incidence) ~ 1 + (1 | herd)", GroupData.Herds, Family.Binomial());
        var options = new BootstrapOptions { Draws = Draws, Seed = 1, ClusterScheme = ClusterScheme.Within, Unit = BootstrapUnit.Trial };

        Marginal ofCounts = grouped.Bootstrap(options).Coefficients[0];
        Marginal ofRows = Glm.FromFormula("ill ~ 1 + (1 | herd)", expanded, Family.Binomial()).Bootstrap(options).Coefficients[0];

        Close.Absolute(ofRows.Mean, ofCounts.Mean, 4 * Math.Sqrt(2) * ofRows.MonteCarloError);
        Close.Relative(ofRows.StandardDeviation, ofCounts.StandardDeviation, 4 / Math.Sqrt(Draws));
        grouped.Invoking(model => model.Bootstrap(new() { ClusterScheme = ClusterScheme.Within }))
            .Should().Throw<GlmException>().WithMessage("*say what was sampled*");
    }

    [Fact]
    public void A_coefficient_that_only_the_prior_identifies_has_the_prior_as_its_posterior()
    {
        Glm model = Glm.FromFormula("strength ~ none + (1 | batch)", With("none", _ => 0), Family.Normal()).WithPrior(Prior.Normal(2, 0.5));

        Posterior draws = model.Bootstrap(new() { Draws = Draws, Seed = 1 });

        ShouldHave(new(2, 0.25), draws.Coefficients["none"]);
    }

    [Fact]
    public void A_belief_that_outweighs_the_data_keeps_its_own_spread()
    {
        // The logit of a beta(a, a) variate has the variance 2ψ′(a), which is 2 / a for large a.
        Glm model = Glm.FromFormula("cbind(incidence, size - incidence) ~ 1 + (1 | herd)", GroupData.Herds, Family.Binomial())
            .WithPrior(Prior.AtPoints(GroupData.Herds.Take([0]), _ => Belief.MeanAndSize(0.5, 2e6)));

        Posterior draws = model.Bootstrap(new() { Draws = Draws, Seed = 1 });

        Close.Relative(Math.Sqrt(2e-6), draws.Coefficients[0].StandardDeviation, 4 / Math.Sqrt(2 * Draws));
    }

    private static Posterior Bootstrap(string formula, Dataset data, ModelOptions options, ClusterScheme? scheme = null) =>
        Glm.FromFormula(formula, data, Family.Normal(), options).Bootstrap(new() { Draws = Draws, Seed = 1, ClusterScheme = scheme });

    private static IEnumerable<int> Indices(Func<int, int> ofRow) => Enumerable.Range(0, Pastes.RowCount).Select(ofRow);

    private static Dataset With(string column, Func<int, int> ofRow) => Pastes.With(column, Indices(ofRow));

    private static void ShouldHave(Moments expected, Marginal draws)
    {
        Close.Absolute(expected.Mean, draws.Mean, 4 * Math.Sqrt(expected.Variance / Draws));
        Close.Relative(Math.Sqrt(expected.Variance), draws.StandardDeviation, 4 / Math.Sqrt(2 * Draws));
    }

    /// <summary>The plain mean of independent parts.</summary>
    private static Moments Fixed(Moments[] parts) => new(parts.Average(part => part.Mean), parts.Average(part => part.Variance) / parts.Length);

    /// <summary>Their mean under uniform Dirichlet weights, whose mean square is 2 / k(k + 1).</summary>
    private static Moments Dirichlet(Moments[] parts)
    {
        double mean = parts.Average(part => part.Mean);
        return new(mean, parts.Average(part => Math.Pow(part.Mean - mean, 2) + (2 * part.Variance)) / (parts.Length + 1));
    }

    private sealed record Moments(double Mean, double Variance);
}
