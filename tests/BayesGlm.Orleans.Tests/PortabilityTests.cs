using BayesGlm.Design;
using BayesGlm.Model;
using BayesGlm.Model.Streaming;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Orleans.Tests;

/// <summary>Whatever a source can do, it does to the last bit when every job and result must cross as a message.</summary>
public sealed class PortabilityTests : IDisposable
{
    private static readonly Dataset Rows = MadeUp.Rows(600);

    private static readonly Dictionary<string, (string Response, Family Family)> Families = new()
    {
        ["normal"] = ("y", Family.Normal()),
        ["logistic"] = ("ill", Family.Binomial()),
        ["cauchit"] = ("ill", Family.Binomial(Link.Cauchit)),
        ["Poisson"] = ("claims", Family.Poisson()),
        ["root"] = ("claims", Family.QuasiPoisson(Link.Sqrt)),
        ["negative binomial"] = ("visits", Family.NegativeBinomial()),
        ["gamma"] = ("cost", Family.Gamma(Link.Log)),
        ["inverse Gaussian"] = ("cost", Family.InverseGaussian(Link.Log)),
        ["Tweedie at a power"] = ("loss", Family.Tweedie(1.4)),
        ["Tweedie"] = ("loss", Family.Tweedie()),
        ["multinomial"] = ("grade", Family.Multinomial()),
        ["ordinal"] = ("grade", Family.Ordinal()),
        ["beta"] = ("share", Family.Beta()),
        ["zero-inflated"] = ("some", Family.ZeroInflated(Family.NegativeBinomial(), "~ x")),
        ["hurdle"] = ("some", Family.Hurdle(Family.Poisson(), "~ z")),
    };

    private readonly string folder = Directory.CreateTempSubdirectory("bayesglm-parts-").FullName;
    private readonly DataSource source;

    public PortabilityTests() => source = DataSource.FromCsv(MadeUp.WriteParts(Rows, folder, files: 3)).With(new() { BatchRows = 128 });

    public static TheoryData<string> Names => [.. Families.Keys];

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_family(string name) => RequireSameFit("x + zone", name);

    [Theory]
    [InlineData("poly(x, 2) + ns(z, df = 3) + scale(years) * zone + cut(x, c(-9, 0, 9))", "normal")]
    [InlineData("x + offset(z)", "normal")]
    [InlineData("x + offset(log(years))", "Poisson")]
    [InlineData("x + s(z, k = 6)", "logistic")]
    [InlineData("te(x, z, k = 3)", "normal")]
    [InlineData("x + (1 + x | school) + (1 | zone)", "normal")]
    [InlineData("x + (1 | school)", "negative binomial")]
    [InlineData("s(z, k = 5) + (1 | school)", "gamma")]
    [InlineData("x + (1 | school)", "ordinal")]
    public void Terms_smooths_and_groups(string terms, string family) => RequireSameFit(terms, family);

    [Fact]
    public void Quadrature() => RequireSame(rows => Model(rows, "x + (1 | school)", "logistic").Fit(new() { QuadraturePoints = 5 }).Saved());

    [Fact]
    public void Priors()
    {
        RequireSameFit("x + zone", "logistic", Prior.Jeffreys);
        RequireSameFit("x", "multinomial", Prior.Jeffreys);
        RequireSameFit("x + zone", "negative binomial", Prior.WeaklyInformative);
        RequireSameFit("zone", "logistic", Prior.Reference);

        // A belief is worked out on the client, so here it may be a function.
        RequireSameFit("zone", "Poisson", Prior.Conjugate(row => Belief.MeanAndSize(row.Text("zone") == "zoneA" ? 1 : 2, 5)));
    }

    [Fact]
    public void Weights_and_dispersion_formulas()
    {
        RequireSameFit("x", "normal", options: new() { DispersionFormula = "~ z", Weights = Weights.Precision("years") });
        RequireSameFit("x", "gamma", options: new() { DispersionFormula = "~ z" });
        RequireSameFit("x", "Poisson", options: new() { Exposure = "years", Weights = Weights.Frequency("visits") });
    }

    [Fact]
    public void Survey_designs()
    {
        RequireSameFit("x + zone", "logistic", options: new() { Clusters = "school" });
        RequireSameFit("x", "Poisson", options: new() { Strata = "zone", Weights = Weights.Sampling("years") });
    }

    [Theory]
    [InlineData("x + zone", "x", "negative binomial")]
    [InlineData("x + (1 | school)", "1 + (1 | school)", "normal")]
    public void Comparisons(string larger, string smaller, string family) => RequireSame(rows =>
    {
        ModelComparison comparison = Model(rows, larger, family).Compare(Model(rows, smaller, family));
        return $"{comparison} {comparison.Deviance!.Statistic:R}";
    });

    [Theory]
    [InlineData("x + zone", "logistic", null, false)]
    [InlineData("x", "logistic", null, true)]
    [InlineData("x", "cauchit", null, false)]
    [InlineData("x", "negative binomial", "school", false)]
    [InlineData("x", "ordinal", null, false)]
    [InlineData("s(z, k = 5)", "normal", null, false)]
    [InlineData("x + (1 | school)", "normal", null, false)]
    public void Bootstraps(string terms, string family, string? clusters, bool isJeffreys) => RequireSame(rows =>
        Model(rows, terms, family, new() { Clusters = clusters }).WithPrior(isJeffreys ? Prior.Jeffreys : null).Bootstrap(new() { Draws = 2, Seed = 1 }).Saved());

    [Theory]
    [InlineData("x + zone + (1 | school)", "Poisson")]
    [InlineData("x", "multinomial")]
    [InlineData("x", "hurdle")]
    public void Assessments_and_predictions(string terms, string family)
    {
        GlmFit fit = Model(source, terms, family).Fit();

        RequireSame(rows =>
        {
            using var writer = new StringWriter();
            fit.WritePredictions(rows, writer, new() { Columns = ["school", "z"] });
            Assessment assessment = fit.Assess(rows);
            string byZone = assessment.Gini is null ? "" : string.Join(' ', assessment.ActualAgainstExpected("zone"));
            return $"{writer} {assessment} {assessment.Deviance:R} {assessment.Gini:R} {byZone}";
        });
    }

    [Fact]
    public void Separation_and_boundaries()
    {
        RequireSame(rows => Loopback.Streamed("I(x > 0.3) ~ x + z", rows, Family.Binomial()).Invoking(model => model.Fit())
            .Should().Throw<SeparationException>().Which.Message);
        RequireSame(rows => Loopback.Streamed("I(claims * (z > 0.5)) ~ z", rows, Family.Poisson(Link.Identity)).Invoking(model => model.Fit())
            .Should().Throw<BoundaryException>().Which.Message);
    }

    [Theory]
    [InlineData("x + zone")]
    [InlineData("x + s(z) + (1 | school)")]
    public void A_pass_carries_no_rows(string terms)
    {
        int[] Sizes(int sampleRows)
        {
            List<int> bytes = [];
            DataSource watched = Loopback.Of(source, (job, sent, received) => bytes.AddRange(job.GetType().Name == "RemotePass" ? [sent + received] : []));
            Loopback.Streamed($"ill ~ {terms}", watched, Family.Binomial(), sampleRows: sampleRows).Fit();
            return [.. bytes];
        }

        // One more column of the sample would add 4,000 bytes.
        Sizes(sampleRows: 560).Max().Should().BeCloseTo(Sizes(sampleRows: 60).Max(), 500);
    }

    [Fact]
    public void A_pass_that_is_not_portable_is_refused_with_the_remedy()
    {
        int Count(Likelihood rows)
        {
            var pass = new BlockPass((block, sums) => sums[0] += block.Count, Execution.Default);
            return (int)pass.Over(rows.Streamed!.Rows(new InBasis(Basis.Unit)), length: 1)[0];
        }

        int CountOf(DataSource rows) => OpenSource.Read([Model(rows, "1", "normal").Source!], Execution.Default, read => Count(read[0]));

        CountOf(source).Should().Be(600);
        FluentActions.Invoking(() => CountOf(Loopback.Of(source))).Should().Throw<GlmException>().WithMessage("*stay on the silos*without Distribute*");
    }

    private static Glm Model(DataSource rows, string terms, string family, ModelOptions? options = null) =>
        Loopback.Streamed($"{Families[family].Response} ~ {terms}", rows, Families[family].Family, options);

    private void RequireSameFit(string terms, string family, Prior? prior = null, ModelOptions? options = null) =>
        RequireSame(rows => Model(rows, terms, family, options).WithPrior(prior).Fit().Saved());

    private void RequireSame(Func<DataSource, string> result) => result(Loopback.Of(source)).Should().Be(result(source));
}
