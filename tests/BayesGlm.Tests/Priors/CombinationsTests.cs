namespace BayesGlm.Tests.Priors;

/// <summary>Tries each cell of the manual's table of families, links, priors and estimators.</summary>
public sealed class CombinationsTests
{
    private static readonly Dictionary<string, Func<Link, Family>> Families = new()
    {
        ["normal"] = Family.Normal,
        ["Poisson"] = Family.Poisson,
        ["quasi-Poisson"] = Family.QuasiPoisson,
        ["binomial"] = Family.Binomial,
        ["quasi-binomial"] = Family.QuasiBinomial,
        ["multinomial"] = Family.Multinomial,
        ["gamma"] = Family.Gamma,
        ["negative binomial, size given"] = link => Family.NegativeBinomial(3, link),
        ["negative binomial, size estimated"] = link => Family.NegativeBinomial(link),
        ["quadratic"] = link => Family.Quadratic(1, 1, 0.5, link),
        ["Tweedie, power between 1 and 2"] = link => Family.Tweedie(1.5, link),
        ["inverse Gaussian"] = Family.InverseGaussian,
    };

    private static readonly (string Name, Link Link)[] Links =
    [
        .. typeof(Link).GetProperties().Where(property => property.PropertyType == typeof(Link)).Select(property => (property.Name, (Link)property.GetValue(null)!)),
        ("Whittemore", Link.Whittemore(-0.05)),
    ];

    public static TheoryData<string> Names => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheTableSaysWhatWorksAndWhatThrows(string name)
    {
        string[] cells = CellsOf(name);
        bool Says(int cell, string start) => cells[cell].StartsWith(start, StringComparison.Ordinal);
        Belief belief = name == "multinomial" ? Belief.MeanAndSize([0.6, 0.4], 1) : Belief.MeanAndSize(0.4, 1);
        var brief = new SampleOptions { Draws = 8, Chains = 1, Warmup = 20, Seed = 1 };

        Links.Should().AllSatisfy(each =>
        {
            bool Lists(int cell) => cells[cell].Contains($"`{each.Name}`", StringComparison.Ordinal);
            Glm Under(Prior? prior) => Model(name, each.Link).WithPrior(prior);
            bool isAllowed = Lists(1) == Says(1, "only");

            new[] { null, Prior.Jeffreys, Prior.Normal(0, 5), Prior.StudentT(4, 0, 5), Prior.WeaklyInformative, Prior.ElasticNet(1e-4, 0.5) }.Should().AllSatisfy(prior =>
                Works(() => Under(prior).Fit()).Should().Be(isAllowed));
            new[] { Prior.Conjugate(belief), Prior.AtRows(_ => belief) }.Should().AllSatisfy(prior =>
                Works(() => Under(prior).Fit()).Should().Be(isAllowed));
            Works(() => Under(Prior.Reference).Fit()).Should().Be(isAllowed && Says(2, "yes"));
            Works(() => Under(null).Sample(brief)).Should().Be(Lists(3));
            Works(() => Under(Prior.Jeffreys).Sample(brief)).Should().Be(isAllowed);
            Works(() => Under(Prior.Normal(0, 5).For("(Intercept)", 0, 50)).Sample(brief)).Should().Be(isAllowed);
            Works(() => Under(Prior.WeaklyInformative).Sample(brief)).Should().Be(isAllowed);
            Works(() => Under(Prior.Horseshoe(0.5)).Sample(brief)).Should().Be(isAllowed);
            Works(() => Under(Prior.Horseshoe(0.5)).Fit()).Should().BeFalse();
            Works(() => Under(null).Bootstrap(new() { Draws = 4, Seed = 1, Unit = BootstrapUnit.Row })).Should().Be(isAllowed);
            Works(() => Under(null).FitEmpiricalBayes()).Should().Be(isAllowed && Says(4, "yes"));
        });
    }

    [Theory]
    [InlineData("ordinal")]
    [InlineData("beta")]
    [InlineData("zero-inflated Poisson")]
    [InlineData("zero-inflated negative binomial")]
    [InlineData("hurdle Poisson")]
    [InlineData("hurdle negative binomial")]
    [InlineData("Tweedie, power estimated")]
    public void TheTableSaysWhichLinksAndFormulasAFamilyWithPartsTakes(string name)
    {
        string[] cells = CellsOf(name);
        Dataset data = Distributions.PartData.Simulated(name switch { "ordinal" => "logit", "beta" => name, _ => "zinb" }, 100);
        data = name.StartsWith("Tweedie", StringComparison.Ordinal) ? data.With("y", data.Numbers("y").Select((y, i) => y * (1 + Math.Sin(i)) / 20)) : data;
        Family FamilyOf(Link? link) => name.Split(' ', 2) switch
        {
            ["ordinal"] => Family.Ordinal(link),
            ["beta"] => Family.Beta(link),
            ["Tweedie,", _] => Family.Tweedie(link),
            ["hurdle", "Poisson"] => Family.Hurdle(Family.Poisson(link)),
            ["hurdle", _] => Family.Hurdle(Family.NegativeBinomial(link)),
            [_, "Poisson"] => Family.ZeroInflated(Family.Poisson(link)),
            _ => Family.ZeroInflated(Family.NegativeBinomial(link)),
        };

        Links.Should().AllSatisfy(each => Works(() => Glm.FromFormula("y ~ x", data, FamilyOf(each.Link)).Fit())
            .Should().Be(cells[1].Contains($"`{each.Name}`", StringComparison.Ordinal) != cells[1].StartsWith("all but", StringComparison.Ordinal)));
        Works(() => Glm.FromFormula("y ~ x", data, FamilyOf(null), new() { DispersionFormula = "~ z" }).Fit()).Should().Be(cells[2] == "yes |");
    }

    private static string[] CellsOf(string name) => File.ReadLines(Path.Combine(Repository.Root, "docs", "families-and-priors.md"))
        .Single(line => line.StartsWith($"| {name} |", StringComparison.Ordinal)).Split(" | ");

    /// <summary>Means near 0.4 suit every link.</summary>
    private static Glm Model(string name, Link link)
    {
        int[] counts = [0, 1, 0, 0, 2, 0, 0, 0, 0, 1, 0], rows = [.. Enumerable.Range(0, 110)];
        Dataset data = Dataset.Empty.With("x", rows.Select(i => i % 4)).With("y", rows.Select(i => counts[i % counts.Length]));
        string response = name switch
        {
            "binomial" or "quasi-binomial" or "multinomial" => "cbind(y, 2 - y)",
            "gamma" or "inverse Gaussian" => "I(0.3 + y / 4)",
            _ => "y",
        };
        return Glm.FromFormula(response + " ~ x", data, Families[name](link), new() { Dispersion = name is "normal" or "gamma" ? Dispersion.Fixed(0.05) : null });
    }

    /// <summary>A failure to converge is no refusal, and fails the test.</summary>
    private static bool Works(Func<object> work)
    {
        Exception? fault = Record.Exception(work);
        (fault is null || fault.GetType() == typeof(GlmException)).Should().BeTrue(fault?.ToString());
        return fault is null;
    }
}
