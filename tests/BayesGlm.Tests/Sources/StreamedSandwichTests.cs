using static BayesGlm.Tests.Sources.Streams;

namespace BayesGlm.Tests.Sources;

/// <summary>Design-based and robust errors from a source, which must be those of the same rows in memory.</summary>
public class StreamedSandwichTests
{
    /// <summary>A block is a run of rows, so most lie within one batch. The levels of g are spread over all.</summary>
    private static readonly Dataset Rows = MadeUp.WithEach("block", row => row / 10).WithEach("half", row => row % 2);

    private static readonly ModelOptions Survey = new() { Weights = Weights.Sampling("w"), Clusters = "g", Strata = "half" };

    private static readonly Dictionary<string, (string Response, Family Family)> Families = new()
    {
        ["normal"] = ("level", Family.Normal()),
        ["binomial"] = ("cbind(successes, failures)", Family.Binomial()),
        ["gamma"] = ("amount", Family.Gamma(Link.Log)),
        ["negative binomial"] = ("count", Family.NegativeBinomial()),
        ["Tweedie"] = ("loss", Family.Tweedie()),
        ["multinomial"] = ("choice", Family.Multinomial()),
        ["ordinal"] = ("rating", Family.Ordinal()),
        ["beta"] = ("share", Family.Beta()),
        ["zero-inflated"] = ("inflated", Family.ZeroInflated(Family.Poisson(), "~ x")),
    };

    public static TheoryData<string> Names => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_family_has_the_errors_of_its_design(string name) =>
        Surveyed($"{Families[name].Response} ~ x + f", Families[name].Family, Survey);

    [Theory]
    [InlineData(null, null, 1, 1500)]
    [InlineData(null, "h", 3, 128)]
    [InlineData("block", null, 3, 128)]
    [InlineData("block", "h", 2, 7)]
    [InlineData("g", null, 7, 1)]
    [InlineData("g", "h", 1, 500)]
    public void Any_design_in_any_batches(string? clusters, string? strata, int parts, int batchRows)
    {
        foreach (Weights weights in new[] { Weights.Sampling("w"), Weights.Frequency("w") }.Take((clusters ?? strata) is null ? 1 : 2))
        {
            ModelOptions design = new() { Weights = weights, Clusters = clusters, Strata = strata };
            Surveyed("level ~ x + z", Family.Normal(), design, source: Parts.Of(Rows, parts, batchRows));
        }
    }

    [Fact]
    public void Clusters_outside_a_subgroup_were_still_sampled_though_whole_parts_have_no_row_in_use()
    {
        Dataset subgroup = Rows.WithEach("w", row => row < 700 ? 0 : 1 + (row % 3));
        ModelOptions design = new() { Weights = Weights.Sampling("w"), Clusters = "block", Strata = "half" };
        GlmFit fit = Surveyed("level ~ x", Family.Normal(), design, data: subgroup);

        GlmFit ofSubgroup = Glm.FromFormula("level ~ x", subgroup.Take([.. Enumerable.Range(700, 800)]), Family.Normal(), design).Fit();
        (fit.Coefficients["x"].StandardError / ofSubgroup.Coefficients["x"].StandardError).Should().NotBeApproximately(1, 1e-4);
    }

    [Fact]
    public void Priors_smooths_and_limits()
    {
        Surveyed("yes ~ x + f", Family.Binomial(), Survey, Prior.Jeffreys);
        Surveyed("yes ~ x + f", Family.Binomial(), Survey, Prior.Normal(0, 0.2));
        Surveyed("yes ~ f", Family.Binomial(), Survey, Prior.Reference);
        Surveyed("count ~ f", Family.Poisson(), Survey, Prior.Conjugate(_ => Belief.MeanAndSize(1, 20)));
        Surveyed("level ~ x + s(z)", Family.Normal(), Survey);
        Surveyed("rating ~ s(z, k = 6)", Family.Ordinal(), Survey);
        Surveyed("I(count * (f != 'b')) ~ x + f", Family.Poisson(), Survey).Status.Should().Be(FitStatus.Separated);
    }

    [Fact]
    public void Overdispersed_data_are_said_to_count_too_much_against_a_prior()
    {
        Surveyed("inflated ~ x + f", Family.Poisson(), Survey, Prior.Normal(0, 0.03))
            .Warnings.Should().ContainMatch("*count for too much against the prior*");
        Robust("inflated ~ x + f", Family.Poisson(), SandwichKind.HC1, prior: Prior.Normal(0, 0.03))
            .Warnings.Should().ContainMatch("*count for too much against the prior*");
    }

    [Fact]
    public void A_term_of_one_cluster_is_judged_on_all_the_rows()
    {
        ModelOptions design = new() { Clusters = "block" };
        Dataset data = Rows
            .WithEach("lone", row => row / 10 == 12 ? row : 5)
            .WithEach("twice", row => row is 405 or 1301 ? 1 : 0)
            .With("kind", Enumerable.Range(0, Rows.RowCount).Select(row => row / 10 == 25 ? "rare" : "usual"))
            .With("sort", Enumerable.Range(0, Rows.RowCount).Select(row => row is 611 or 1402 ? "rare" : "usual"));

        Surveyed("level ~ lone + twice + kind + sort", Family.Normal(), design, data: data)
            .Warnings.Should().ContainMatch("A level or value of 'lone', 'kind' occurs in only one cluster*");
    }

    [Fact]
    public void A_stratum_of_one_cluster_is_named()
    {
        Dataset data = Rows.WithEach("region", row => row / 10 == 77 ? 12 : row / 500);

        Streamed("level ~ x", Parts.Of(data), Family.Normal(), new() { Clusters = "block", Strata = "region" })
            .Invoking(model => model.Fit()).Should().Throw<GlmException>().WithMessage("The stratum '12' of 'region' has only one cluster*");
    }

    [Fact]
    public void Split_clusters_that_outgrow_a_table_take_further_passes_and_whole_ones_take_none()
    {
        // With 300 coefficients a table holds 6,808 clusters.
        const int Clusters = 7_000;
        var random = new Random(2);
        Dataset data = Dataset.Empty
            .With("y", Enumerable.Range(0, 2 * Clusters).Select(_ => random.NextDouble()).ToArray())
            .With("f", Enumerable.Range(0, 2 * Clusters).Select(_ => $"L{random.Next(300)}").ToArray())
            .WithEach("apart", row => row % Clusters)
            .WithEach("together", row => row / 2);

        int PassesWith(string clusters)
        {
            var progress = new LastProgress();
            Surveyed("y ~ f", Family.Normal(), new() { Clusters = clusters }, data: data, source: Parts.Of(data, 2, 4096, progress));
            return progress.Passes;
        }

        PassesWith("apart").Should().Be(PassesWith("together") + 1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_family_has_its_robust_errors(string name)
    {
        (string response, Family family) = Families[name];
        foreach (SandwichKind kind in Enum.GetValues<SandwichKind>().Where(kind => kind != SandwichKind.HC2 || !family.HasParts))
        {
            Robust($"{response} ~ x + f", family, kind);
        }
    }

    [Fact]
    public void Robust_errors_with_weights_priors_and_smooths()
    {
        Robust("count ~ x + f", Family.Poisson(), SandwichKind.HC3, new() { Weights = Weights.Frequency("w"), Exposure = "years" });
        Robust("level ~ poly(z, 3) + I(2 * z)", Family.Normal(), SandwichKind.HC2, new() { Weights = Weights.Precision("years") });
        Robust("level ~ x + s(z)", Family.Normal(), SandwichKind.HC3);
        Robust("choice ~ x + f", Family.Multinomial(), SandwichKind.HC1, prior: Prior.Normal(0, 0.3));
        Robust("share ~ x + f", Family.Beta(), SandwichKind.HC3, prior: Prior.Normal(0, 0.3));
    }

    [Fact]
    public void A_row_with_a_leverage_of_1_is_named_as_the_source_has_it()
    {
        Dataset data = Rows.WithEach("first", row => row == 640 ? 1 : 0).WithEach("second", row => row == 1300 ? 1 : 0);
        GlmFit fit = Glm.FromFormula("level ~ x + first + second", data, Family.Normal()).Fit();

        fit.WithSandwich(Parts.Of(data), SandwichKind.HC1).Warnings.Should().ContainMatch("The leverage is 1 in row 141 of part 2 and 1 more*");
        fit.Invoking(each => each.WithSandwich(Parts.Of(data), SandwichKind.HC3))
            .Should().Throw<GlmException>().WithMessage("HC3 is not defined, because row 141 of part 2 has a leverage of 1*");
    }

    [Fact]
    public void Other_data_are_refused()
    {
        GlmFit fit = Glm.FromFormula("level ~ x", Rows, Family.Normal()).Fit();
        double[] levels = Parts.Numbers(Rows, "level");

        foreach (Dataset other in new[] { Rows.WithEach("level", row => levels[row] + (row == 901 ? 5 : 0)), Rows.Take([.. Enumerable.Range(1, 1499)]) })
        {
            fit.Invoking(each => each.WithSandwich(Parts.Of(other), SandwichKind.HC0))
                .Should().Throw<GlmException>().WithMessage("A sandwich covariance needs the data that the model was fitted to*");
        }
    }

    [Fact]
    public void A_fit_that_has_no_such_sandwich_is_refused_before_any_row_is_read()
    {
        var unread = DataSource.FromBatches(() => throw new InvalidOperationException());

        Glm.FromFormula("level ~ x", Rows, Family.Normal(), Survey).Fit().Invoking(fit => fit.WithSandwich(unread, SandwichKind.HC0))
            .Should().Throw<GlmException>().WithMessage("*a sandwich already*");
        Glm.FromFormula("level ~ x + (1 | g)", Rows, Family.Normal()).Fit().Invoking(fit => fit.WithSandwich(unread, SandwichKind.HC0))
            .Should().Throw<GlmException>().WithMessage("*not available with group effects*");
    }

    private static GlmFit Surveyed(
        string formula, Family family, ModelOptions design, Prior? prior = null, Dataset? data = null, DataSource? source = null)
    {
        data ??= Rows;
        FitOptions options = new() { AllowLimitingFit = true };
        GlmFit streamed = Streamed(formula, source ?? Parts.Of(data), family, design).WithPrior(prior).Fit(options);
        RequireSameErrors(Glm.FromFormula(formula, data, family, design).WithPrior(prior).Fit(options), streamed);
        streamed.State.CovarianceName.Should().StartWith("design-based");
        return streamed;
    }

    private static GlmFit Robust(string formula, Family family, SandwichKind kind, ModelOptions? options = null, Prior? prior = null)
    {
        GlmFit fit = Glm.FromFormula(formula, Rows, family, options).WithPrior(prior).Fit();
        GlmFit streamed = fit.WithSandwich(Parts.Of(Rows), kind);
        RequireSameErrors(fit.WithSandwich(Rows, kind), streamed);
        return streamed;
    }

    private static void RequireSameErrors(GlmFit inMemory, GlmFit streamed)
    {
        RequireSame(inMemory, streamed);
        streamed.State.CovarianceName.Should().Be(inMemory.State.CovarianceName);
        Parts.RequireClose(streamed.Covariance.Enumerate(), inMemory.Covariance.Enumerate());
    }

    private sealed class LastProgress : IProgress<SourceProgress>
    {
        public int Passes { get; private set; }

        public void Report(SourceProgress value) => Passes = value.Passes;
    }
}
