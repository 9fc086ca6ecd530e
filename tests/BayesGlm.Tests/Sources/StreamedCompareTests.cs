using static BayesGlm.Tests.Sources.Streams;

namespace BayesGlm.Tests.Sources;

/// <summary>Tests between models of a source, which must be those of the same rows in memory.</summary>
public class StreamedCompareTests
{
    private static readonly Dataset Rows = MadeUp.WithEach("u", row => Math.Cos(row * row));

    /// <summary>It is in no sample, and is neither the first of any level nor an extreme of any column.</summary>
    private const int Hidden = 901;

    [Theory]
    [InlineData("x + z + f", "x")]
    [InlineData("x * f", "x + f")]
    [InlineData("x + poly(z, 3)", "I(x + z)")]
    [InlineData("x + f + I(2 * x)", "I(x - 1) + I(f == 'e')")]
    [InlineData("x + u + offset(log(years))", "u + offset(log(years) + 0.3 * x)")]
    public void Nested_models_however_they_are_written(string larger, string smaller)
    {
        Compared($"count ~ {larger}", $"count ~ {smaller}", Family.Poisson()).Pearson.Should().NotBeNull();
        Compared($"level ~ {larger}", $"level ~ {smaller}", Family.Normal(), new() { Weights = Weights.Frequency("w") });
    }

    [Fact]
    public void Categories_sizes_and_parts()
    {
        Compared("choice ~ x + u", "choice ~ I(x + u)", Family.Multinomial());
        Compared("rating ~ x + u + f", "rating ~ I(x + u)", Family.Ordinal());
        Compared("rating ~ x + u", "rating ~ u + offset(0.5 * x)", Family.Ordinal());
        Compared("count ~ x + f", "count ~ x", Family.NegativeBinomial());
        Compared("share ~ x + u", "share ~ I(x + u)", Family.Beta());
        Compared("level ~ x + u", "level ~ x", Family.Normal(), new() { DispersionFormula = "~ u" }, smallerOptions: new());
        Compared("loss ~ x", "loss ~ x", Family.Tweedie(), smallerFamily: Family.Tweedie(1.4));
        Compared("inflated ~ x + u", "inflated ~ x", Family.ZeroInflated(Family.Poisson()), smallerFamily: Family.Poisson());
    }

    [Fact]
    public void A_part_keeps_its_own_offset_when_the_columns_change() => Compared(
        "inflated ~ x + u",
        "inflated ~ I(x + u)",
        Family.ZeroInflated(Family.Poisson(), "~ x + u"),
        smallerFamily: Family.ZeroInflated(Family.Poisson(), "~ u + offset(0.5 * x)"));

    [Fact]
    public void Priors_designs_and_limits()
    {
        Compared("yes ~ x + u + f", "yes ~ I(x + u)", Family.Binomial(), prior: Prior.Jeffreys);
        Compared("level ~ x + u", "level ~ u + offset(0.3 * x)", Family.Normal(), prior: Prior.Normal(0, 2));
        Compared("yes ~ f + h", "yes ~ I(f == 'e') + offset(0.1 * h)", Family.Binomial(), prior: Prior.Reference);
        Compared("level ~ x + f", "level ~ x", Family.Normal(), new() { Clusters = "g", Strata = "h" }).Deviance.Should().BeNull();
        Compared("I(count * (f != 'b')) ~ x + u + f", "I(count * (f != 'b')) ~ I(x + u) + f", Family.Poisson()).IsAtLimit.Should().BeTrue();
    }

    [Theory]
    [InlineData("x + f + (1 | g)", "x + (1 | g)")]
    [InlineData("x + (1 | g)", "x")]
    [InlineData("x + (1 + x | g)", "x + (x || g)")]
    [InlineData("x + u + (1 + x | g) + (1 | h)", "I(x + u) + (1 | h) + (0 + I(x + 2) | g)")]
    [InlineData("x + u + (1 | g)", "u + offset(0.3 * x) + (1 | g)")]
    public void Group_effects(string larger, string smaller) => Compared($"level ~ {larger}", $"level ~ {smaller}", Family.Normal());

    [Fact]
    public void Group_effects_with_a_size_a_part_or_a_conjugate_prior()
    {
        Compared("count ~ x + (1 | g) + (1 | h)", "count ~ x + (1 | g)", Family.NegativeBinomial());
        Compared("inflated ~ x + (1 | h)", "inflated ~ x + (1 | h)", Family.ZeroInflated(Family.Poisson()), smallerFamily: Family.Poisson());
        Compared("yes ~ f + h + (1 | g)", "yes ~ f + offset(0.1 * h) + (1 | g)", Family.Binomial(), prior: Prior.Reference);
    }

    [Theory]
    [InlineData("level ~ u + z", "level ~ nearlyU", "*the smaller's column 'nearlyU' is no combination*")]
    [InlineData("level ~ u + z + offset(u)", "level ~ z + offset(nearlyU)", "*the difference in their offsets or exposure is no combination*")]
    [InlineData("level ~ u + (1 | h)", "level ~ (1 | nearlyH)", "*no grouping factor of the larger makes the same groups*")]
    [InlineData("level ~ (1 + u | g)", "level ~ (0 + nearlyU | g)", "*the larger lacks one of its effects*")]
    [InlineData("u ~ z", "nearlyU ~ 1", "*the response or weight of row 402 of part 2 differs*")]
    [InlineData("level ~ z + gap", "level ~ z", "*the larger has 1499 and drops 1 for missing values; the smaller has 1500*")]
    [InlineData("level ~ z + gap", "level ~ nextGap", "The models use different rows*")]
    public void One_row_outside_the_sample_is_enough_to_refuse(string larger, string smaller, string message)
    {
        (double[] u, double[] h) = (Parts.Numbers(Rows, "u"), Parts.Numbers(Rows, "h"));
        DataSource source = Parts.Of(Rows
            .WithEach("nearlyU", row => row == Hidden ? u[row] / 2 : u[row])
            .WithEach("nearlyH", row => row == Hidden ? (h[row] + 1) % 8 : h[row])
            .WithEach("gap", row => row == Hidden ? double.NaN : u[row])
            .WithEach("nextGap", row => row == Hidden + 1 ? double.NaN : u[row]));

        Streamed(larger, source, Family.Normal()).Invoking(model => model.Compare(Streamed(smaller, source, Family.Normal())))
            .Should().Throw<GlmException>().WithMessage(message);
    }

    [Fact]
    public void Both_models_share_one_reading_even_of_a_source_with_other_options()
    {
        int readings = 0;
        var source = DataSource.FromBatches(() =>
        {
            readings++;
            return [Rows];
        });
        Glm smaller = Glm.FromSource("level ~ x", source.With(new() { BatchRows = 100 }), Family.Normal());

        Glm.FromSource("level ~ x + f", source, Family.Normal()).Compare(smaller).DegreesOfFreedom.Should().Be(4);
        readings.Should().Be(1);
    }

    [Fact]
    public void Two_sources_of_the_same_files_are_one()
    {
        string path = Path.Combine(Directory.CreateTempSubdirectory("bayesglm-compare-").FullName, "rows.csv");
        File.WriteAllLines(path, ["x,y", "0,1", "0,3", "1,4", "1,8"]);
        Glm Of(string formula) => Glm.FromSource(formula, DataSource.FromCsv(path), Family.Normal());
        try
        {
            // The means explain 16, and 10 is left on 2 degrees of freedom.
            Of("y ~ x").Compare(Of("y ~ 1")).Deviance!.Statistic.Should().BeApproximately(3.2, 1e-10);
        }
        finally
        {
            Directory.Delete(Path.GetDirectoryName(path)!, recursive: true);
        }
    }

    [Fact]
    public void Models_of_different_sources_are_refused_before_any_row_is_read()
    {
        Glm inMemory = Glm.FromFormula("level ~ x", Rows, Family.Normal());

        Unread("level ~ x + f").Invoking(model => model.Compare(Unread("level ~ x")))
            .Should().Throw<GlmException>().WithMessage("*each has a DataSource of its own*from one DataSource object*");
        Unread("level ~ x + f").Invoking(model => model.Compare(inMemory))
            .Should().Throw<GlmException>().WithMessage("*one has a DataSource and the other a Dataset*");
        inMemory.Invoking(model => model.Compare(Unread("level ~ 1")))
            .Should().Throw<GlmException>().WithMessage("*one has a DataSource and the other a Dataset*");
    }

    [Fact]
    public void Tests_that_do_not_suit_a_model_are_refused_before_any_row_is_read()
    {
        Unread("y ~ x").Invoking(model => model.Compare(Unread("y ~ s(z)")))
            .Should().Throw<GlmException>().WithMessage("A likelihood-ratio test is not available with a smooth such as 's(z)'*");
        Unread("y ~ x + s(z)").Invoking(model => model.SequentialTests())
            .Should().Throw<GlmException>().WithMessage("*with a smooth such as 's(z)'*");
        Unread("y ~ x", new() { Strata = "h" }).Invoking(model => model.DropOneTests())
            .Should().Throw<GlmException>().WithMessage("An analysis of deviance cannot honour sampling weights*");
        Unread("y ~ x + (1 | g)").Invoking(model => model.ProfileIntervals())
            .Should().Throw<GlmException>().WithMessage("A profile interval is not available with group effects such as '(1 | g)'*");
    }

    [Theory]
    [InlineData("level ~ x * f + u")]
    [InlineData("level ~ u + (1 + x | g) + (1 | h)")]
    [InlineData("level ~ u + (0 + I(u > 0) | g)")]
    public void Tables_of_terms(string formula) => RequireSameTables(formula, Family.Normal());

    [Fact]
    public void Tables_under_priors_and_with_parts()
    {
        RequireSameTables("yes ~ f + h", Family.Binomial(), Prior.Reference);
        RequireSameTables("count ~ x + I(2 * x) + f", Family.Poisson(), Prior.Normal(0, 1));
        RequireSameTables("inflated ~ x + u", Family.Hurdle(Family.Poisson(), "~ x"));
    }

    [Fact]
    public void Profile_intervals()
    {
        RequireSameProfiles("yes ~ x + z", Family.Binomial());
        RequireSameProfiles("yes ~ x", Family.Binomial(Link.Cauchit), Prior.Jeffreys);
        RequireSameProfiles("yes ~ f", Family.Binomial(), Prior.Reference);
        RequireSameProfiles("rating ~ z", Family.Ordinal());
        RequireSameProfiles("share ~ x", Family.Beta());
        RequireSameProfiles("I(count * (f != 'e')) ~ I(f == 'e')", Family.Poisson());
    }

    private static Glm Unread(string formula, ModelOptions? options = null) =>
        Glm.FromSource(formula, DataSource.FromBatches(() => throw new InvalidOperationException()), Family.Normal(), options);

    private static ModelComparison Compared(
        string larger,
        string smaller,
        Family family,
        ModelOptions? options = null,
        Prior? prior = null,
        Family? smallerFamily = null,
        ModelOptions? smallerOptions = null)
    {
        DataSource source = Parts.Of(Rows);
        ModelComparison Of(Func<string, Family, ModelOptions?, Glm> model) =>
            model(larger, family, options).WithPrior(prior).Compare(model(smaller, smallerFamily ?? family, smallerOptions ?? options));
        static double[] Statistics(ModelComparison each) =>
            [.. new[] { each.Deviance, each.Pearson, each.Wald }.Select(test => test?.Statistic ?? double.NaN)];

        ModelComparison inMemory = Of((formula, own, more) => Glm.FromFormula(formula, Rows, own, more));
        ModelComparison streamed = Of((formula, own, more) => Streamed(formula, source, own, more));
        Parts.RequireClose(Statistics(streamed), Statistics(inMemory));
        streamed.ToString().Should().Be(inMemory.ToString());
        return streamed;
    }

    private static void RequireSameTables(string formula, Family family, Prior? prior = null)
    {
        foreach (Func<Glm, DevianceTable> tests in new Func<Glm, DevianceTable>[] { model => model.SequentialTests(), model => model.DropOneTests() })
        {
            static IEnumerable<double> Numbers(DevianceTable table) =>
                table.Terms.SelectMany(term => new[] { term.Deviance, term.ResidualDeviance, term.ResidualDegreesOfFreedom });
            DevianceTable inMemory = tests(Glm.FromFormula(formula, Rows, family).WithPrior(prior));
            DevianceTable streamed = tests(Streamed(formula, Parts.Of(Rows, count: 2, batchRows: 750), family).WithPrior(prior));
            Parts.RequireClose(Numbers(streamed), Numbers(inMemory));
            streamed.ToString().Should().Be(inMemory.ToString());
        }
    }

    private static void RequireSameProfiles(string formula, Family family, Prior? prior = null)
    {
        IEnumerable<double> Limits(Glm model) => model.WithPrior(prior).ProfileIntervals().SelectMany(each => new[] { each.Lower, each.Upper });
        Parts.RequireClose(Limits(Streamed(formula, Parts.Of(Rows, batchRows: 512), family)), Limits(Glm.FromFormula(formula, Rows, family)));
    }
}
