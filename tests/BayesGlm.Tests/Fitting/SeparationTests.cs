namespace BayesGlm.Tests.Fitting;

public class SeparationTests
{
    private const string Cases = "separation.json";

    private static readonly double[] Doses = [1, 2, 3, 4, 5, 6];

    public static TheoryData<string> Names => KnownCase.Names(Cases);

    [Theory]
    [MemberData(nameof(Names))]
    public void Agrees_with_a_linear_program(string name) => KnownCase.Find(Cases, name).Check();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_limiting_fit_has_the_limiting_deviance(string name)
    {
        KnownCase known = KnownCase.Find(Cases, name);
        GlmFit limit = Limit(known.Model());
        limit.Status.Should().Be(known.Expect.Separation ? FitStatus.Separated : FitStatus.Converged);
        known.Expect.CheckInfinite(limit.Coefficients.Where(c => !double.IsFinite(c.Estimate)).Select(c => c.Name));
        known.Expect.Infinite.Should().NotContain(infinite => !double.IsInfinity(limit.Coefficients[infinite].Estimate));
        if (known.Expect.Deviance is { } deviance)
        {
            Close.Relative(deviance, limit.Deviance, known.Expect.RelativeTolerance);
        }
    }

    [Theory]
    [InlineData("binomial", "logit", "event")]
    [InlineData("binomial", "probit", "event")]
    [InlineData("binomial", "cloglog", "event")]
    [InlineData("binomial", "cauchit", "event")]
    [InlineData("binomial", "log", "event")]
    [InlineData("quasi-binomial", "logit", "event")]
    [InlineData("poisson", "log", "count")]
    [InlineData("quasi-poisson", "log", "count")]
    [InlineData("negative-binomial", "log", "count")]
    public void A_level_of_zeros_leaves_the_fit_to_the_other_levels(string family, string link, string response)
    {
        Dataset data = Study.Data.With("y", Study.Data.Rows.Select(row => row.Text("g") == "c" ? 0 : row.Number(response)));
        Glm Model(Dataset rows) => Glm.FromFormula("y ~ x + g", rows, Catalogue.FamilyNamed(family, link));

        var separation = FluentActions.Invoking(() => Model(data).Fit()).Should().ThrowExactly<SeparationException>().Which;
        separation.Coefficients.Should().Equal("gc");
        separation.Message.Should().ContainEquivalentOf("prior");

        GlmFit limit = Limit(Model(data)), rest = Model(data.Where(row => row.Text("g") != "c")).Fit();
        Close.Relative([.. rest.Estimates(), double.NegativeInfinity], limit.Estimates(), 1e-7);
        Close.Relative(rest.Deviance, limit.Deviance);
        Close.Relative([.. rest.Predict(Dataset.Empty.With("x", [1.0]).With("g", ["b"])), 0], limit.Predict(Dataset.Empty.With("x", [1.0, 1]).With("g", ["b", "c"])), 1e-7);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e9, 0)]
    [InlineData(1, 1e9)]
    public void Units_do_not_hide_a_threshold(double unit, double origin)
    {
        Dataset data = Dataset.Empty.With("x", Doses.Select(dose => origin + (unit * dose))).With("y", [0, 0, 0, 1, 1, 1]);
        GlmFit limit = Limit(Glm.FromFormula("y ~ x", data, Family.Binomial()));
        limit.Estimates().Should().Equal(double.NegativeInfinity, double.PositiveInfinity);
        Close.Absolute(0, limit.Deviance, 1e-12);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    [InlineData(1e-6)]
    public void The_least_overlap_gives_a_finite_maximum(double overlap)
    {
        double[] x = [-2, -1, overlap, -overlap, 1, 2], y = [0, 0, 0, 1, 1, 1];
        GlmFit fit = Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), Family.Binomial()).Fit();

        // By symmetry the intercept is 0, which leaves one score equation.
        double slope = MathNet.Numerics.RootFinding.Bisection.FindRoot(b => x.Zip(y, (xi, yi) => xi * (yi - (1 / (1 + Math.Exp(-b * xi))))).Sum() / overlap, 0, 50, 1e-9);
        Close.Absolute([0, slope], fit.Estimates(), 1e-7 * fit.Coefficients["x"].StandardError);
    }

    [Fact]
    public void A_row_of_weight_zero_does_not_prevent_separation()
    {
        Dataset data = Dataset.Empty.With("x", Doses).With("y", [1, 0, 0, 1, 1, 1]).With("w", [0, 1, 1, 1, 1, 1]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.Binomial(), new() { Weights = Weights.Precision("w") });
        FluentActions.Invoking(() => model.Fit())
            .Should().ThrowExactly<SeparationException>().Which.Coefficients.Should().Equal("(Intercept)", "x");
    }

    [Fact]
    public void One_rare_level_is_found_among_many_rows()
    {
        Dataset data = Study.Repeated(500);
        data = data.With("g", data.Rows.Select(row => row.Index == 12_345 ? "rare" : row.Text("g")));
        FluentActions.Invoking(() => Glm.FromFormula("event ~ x + g", data, Family.Binomial()).Fit())
            .Should().ThrowExactly<SeparationException>().Which.Coefficients.Should().Equal("grare");
    }

    private static GlmFit Limit(Glm model) => model.Fit(new() { AllowLimitingFit = true });
}
