using System.Text.Json;
using static BayesGlm.Tests.Inference.Comparison.Refits;

namespace BayesGlm.Tests.Inference.Comparison;

public sealed class DevianceTableTests
{
    public static TheoryData<string> Cases => [.. Refits.Families.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheSequentialTableMatchesR(string name)
    {
        JsonElement expected = All.GetProperty(name);

        NamedList<TermTest> terms = Refits.Model(name).SequentialTests().Terms;

        terms.Names.Should().Equal(expected.Texts("terms"));
        Close.Relative(
            expected.Numbers("sequential"),
            terms.SelectMany(term => new[] { term.DegreesOfFreedom, term.Deviance, term.ResidualDegreesOfFreedom, term.ResidualDeviance, term.Test?.PValue ?? double.NaN }),
            Tolerance);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheDropOneTableMatchesR(string name)
    {
        JsonElement expected = All.GetProperty(name);
        double deviance = Refits.Model(name).Fit().Deviance;

        NamedList<TermTest> terms = Refits.Model(name).DropOneTests().Terms;

        terms.Names.Should().Equal(expected.Texts("dropped"));
        Close.Relative(expected.Numbers("dropOne"), terms.SelectMany(term => new[] { term.DegreesOfFreedom, term.ResidualDeviance }), Tolerance);
        terms.Should().AllSatisfy(term => Close.Relative(term.ResidualDeviance, deviance + term.Deviance));
    }

    [Fact]
    public void AnEstimatedSizeIsHeldAsInR() =>
        Close.Relative(All.GetProperty("size").Numbers("sequential"), Quine("eth + age", Family.NegativeBinomial()).SequentialTests().Terms.Select(term => term.Deviance), Tolerance);

    [Fact]
    public void UnderAPriorTheTestsIncludeItAndTheResidualsDoNot()
    {
        Glm model = Separated("x").WithPrior(Prior.Jeffreys);

        TermTest added = model.SequentialTests().Terms["x"];

        Close.Relative([All.Numbers("jeffreys")[0], model.Fit().Deviance], [added.Test!.Statistic, added.ResidualDeviance], Tolerance);
        Close.Relative(added.Deviance, model.DropOneTests().Terms["x"].Deviance);
    }

    // No slow learner is in the oldest group, so the data identify two of the three interaction columns.
    [Fact]
    public void AColumnThatOnlyThePriorIdentifiesFreesNoResidualDegreeOfFreedom()
    {
        TermTest term = Quine("age * lrn").WithPrior(Prior.Normal(0, 1)).DropOneTests().Terms["age:lrn"];

        (term.DegreesOfFreedom, term.ResidualDegreesOfFreedom).Should().Be((3, Quine("age + lrn").Fit().ResidualDegreesOfFreedom));
    }

    [Fact]
    public void SeparatedDataGiveTheLimitingDeviance()
    {
        DevianceTable table = Separated("x").SequentialTests();

        table.IsAtLimit.Should().BeTrue();
        Close.Relative(20 * Math.Log(2), table.Terms["x"].Deviance);
    }

    [Fact]
    public void ManyRowsAndWideFactorsGiveWhatSeparateFitsGive()
    {
        var random = new Random(5);
        double[] Draw(Func<double> next) => [.. Enumerable.Range(0, 20_000).Select(_ => next())];
        Dataset data = Dataset.Empty.With("a", Draw(() => random.Next(12))).With("b", Draw(() => random.Next(7))).With("x", Draw(() => 50 + random.NextDouble()))
            .With("y", Draw(() => random.Next(5))).With("t", Draw(() => 1 + random.NextDouble())).WithFactor("a").WithFactor("b");
        Glm Of(string terms) => Glm.FromFormula("y ~ " + terms, data, Family.Poisson(), new() { Exposure = "t" });
        double[] deviances = [.. ((string[])["x", "x + a", "x + a + b", "x + a + b + x:b"]).Select(terms => Of(terms).Fit().Deviance)];

        Close.Relative(deviances, Of("x + a + b + x:b").SequentialTests().Terms.Select(term => term.ResidualDeviance));
        Close.Relative(deviances[1] - deviances[3], Of("x * b + a").Compare(Of("0 + a + scale(x)")).Deviance!.Statistic);
    }

    [Fact]
    public void TheTablePrintsAsRsDoes()
    {
        string[] lines = Quine("eth + I(eth == 'A')", Family.QuasiPoisson()).SequentialTests().ToString().Split(Environment.NewLine);

        lines[0].Should().MatchRegex(@"^ +Df +Deviance +Resid\. Df +Resid\. Dev +F +p$");
        lines[1].Should().MatchRegex(@"^\(no terms\) +145 +2073\.533$");
        lines[2].Should().MatchRegex(@"^eth +1 +181\.5\d+ +144 ");
        lines[3].Should().MatchRegex(@" 0 +0 +144 +[\d.]+$");
        lines[4].Should().EndWith("(Pearson estimate)");
        Quine("1").DropOneTests().Terms.Should().BeEmpty();
    }
}
