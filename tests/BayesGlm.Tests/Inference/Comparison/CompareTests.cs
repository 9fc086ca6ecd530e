using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.Comparison.Refits;

namespace BayesGlm.Tests.Inference.Comparison;

public sealed class CompareTests
{
    public static TheoryData<string> Cases => [.. Refits.Families.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheThreeStatisticsMatchR(string name)
    {
        JsonElement expected = All.GetProperty(name);

        ModelComparison tests = Refits.Model(name).Compare(Refits.Model(name, "smaller"));

        double scale = expected.Numbers("dispersion")[0] * (tests.Deviance!.DenominatorDegreesOfFreedom is null ? 1 : tests.DegreesOfFreedom);
        ((double)tests.DegreesOfFreedom).Should().Be(expected.Numbers("df")[0]);
        Close.Relative(expected.Numbers("statistics"), Statistics(tests).Select(statistic => statistic * scale), Tolerance);
        Close.Relative(expected.Numbers("p")[0], tests.Deviance.PValue, Tolerance);
        tests.IsAtLimit.Should().BeFalse();
    }

    [Fact]
    public void EachNegativeBinomialModelGetsItsOwnSize() => Close.Relative(
        All.GetProperty("size").Numbers("ratio")[0],
        Quine("eth + age", Family.NegativeBinomial()).Compare(Quine("eth", Family.NegativeBinomial())).Deviance!.Statistic,
        Tolerance);

    [Fact]
    public void ThePriorOfTheLargerModelServesBoth()
    {
        double Ratio(Prior prior) => Separated("x").WithPrior(prior).Compare(Separated("1").WithPrior(prior)).Deviance!.Statistic;

        Close.Relative([All.Numbers("jeffreys")[0], All.Numbers("normalPrior")[0]], [Ratio(Prior.Jeffreys), Ratio(Prior.Normal(1, 2.5))], Tolerance);
    }

    [Fact]
    public void AMultinomialTermIsTestedInEveryCategory()
    {
        ModelComparison tests = Miners("log(years)").Compare(Miners("1"));

        tests.DegreesOfFreedom.Should().Be(2);
        Close.Relative(All.Numbers("multinomial")[0], tests.Deviance!.Statistic, Tolerance);
    }

    // A normal likelihood with a normal prior is quadratic, so the three tests are one.
    [Fact]
    public void AnOffsetStatesAValueForACoefficientUnderAPriorToo()
    {
        Dataset data = Sample("vaso");
        Glm model = Glm.FromFormula("volume ~ rate + y", data, Family.Normal()).WithPrior(Prior.Normal(0.3, 0.2).For("(Intercept)", 1, 1));
        Coefficient rate = model.Fit().Coefficients["rate"];

        ModelComparison tests = model.Compare(Glm.FromFormula("volume ~ y + offset(-0.2 * rate)", data, Family.Normal()));

        Statistics(tests).Should().AllSatisfy(statistic =>
            Close.Relative(Math.Pow((rate.Estimate + 0.2) / rate.StandardError, 2), statistic));
    }

    [Fact]
    public void BeliefsAtPointsCountAsRowsOfBothModels()
    {
        Dataset data = Dataset.Empty.With("x", [1, 2, 3, 4, 9]).With("y", [2, 0, 5, 3, 7]), seen = data.Where(row => row.Index < 4);
        static Glm Of(string formula, Dataset rows) => Glm.FromFormula(formula, rows, Family.Poisson());
        Prior prior = Prior.AtPoints(data.Where(row => row.Index == 4), _ => Belief.MeanAndSize(7, 1));

        new[] { "y ~ x", "y ~ I(2 * x + 1)" }.Should().AllSatisfy(smaller => Close.Relative(
            Statistics(Of("y ~ x + I(x^2)", data).Compare(Of(smaller, data))), Statistics(Of("y ~ x + I(x^2)", seen).WithPrior(prior).Compare(Of(smaller, seen)))));
    }

    [Fact]
    public void CodingAndMatricesDoNotHideNesting()
    {
        Dataset quine = Sample("quine");
        var x = Matrix<double>.Build.DenseOfRowArrays(quine.Rows.Select(row => new[] { 1, row.Text("sex") == "M" ? 1e9 : 0, row.Text("eth") == "N" ? 1e-9 : 0 }));
        Glm OfMatrix(Matrix<double> columns) => Glm.FromMatrix(columns, quine.Numbers("days"), Family.Poisson());
        double[] expected = Statistics(Quine("sex + eth").Compare(Quine("eth")));

        Close.Relative(expected, Statistics(Quine("sex + eth", options: new() { Contrasts = Contrasts.Sum }).Compare(Quine("0 + eth"))));
        Close.Relative(expected, Statistics(OfMatrix(x).Compare(OfMatrix(x.RemoveColumn(1)))));
    }

    [Fact]
    public void AThreeWayTableWithAnEmptyMarginIsComparedAtItsLimit()
    {
        double[] counts = [4, 1, 0, 2, 6, 0, 3, 5, 7, 0, 2, 1];
        string[] Levels(int period, int count) => [.. counts.Select((_, i) => "abc".Substring(i / period % count, 1))];
        Dataset table = Dataset.Empty.With("n", counts).With("y", Levels(1, 3)).With("a", Levels(3, 2)).With("b", Levels(6, 2));
        Glm LogLinear(string terms) => Glm.FromFormula("n ~ " + terms, table, Family.Poisson());
        Glm Multinomial(string terms) => Glm.FromFormula("y ~ " + terms, table, Family.Multinomial(), new() { Weights = Weights.Frequency("n") });

        // Given b, the fitted counts are products of margins.
        double Sum(Func<int, bool> of) => counts.Where((_, i) => of(i)).Sum();
        var cells = counts.Select((n, i) => (N: n, Fitted: Sum(j => j / 3 == i / 3) * Sum(j => j / 6 == i / 6 && j % 3 == i % 3) / Sum(j => j / 6 == i / 6))).ToList();
        double[] expected = [cells.Where(cell => cell.N > 0).Sum(cell => 2 * cell.N * Math.Log(cell.N / cell.Fitted)), cells.Where(cell => cell.Fitted > 0).Sum(cell => Math.Pow(cell.N - cell.Fitted, 2) / cell.Fitted)];

        var comparisons = new[] { LogLinear("a * b * y").Compare(LogLinear("a * b + b * y")), Multinomial("a * b").Compare(Multinomial("b")) };
        comparisons.Should().AllSatisfy(tests =>
        {
            Close.Relative(expected, Statistics(tests));
            (tests.DegreesOfFreedom, tests.IsAtLimit, tests.Wald).Should().Be((4, true, null));
            tests.ToString().Should().Contain("p-values are rough");
        });
    }

    [Fact]
    public void AMaximumOnTheBoundaryIsComparedOnlyIfAllowed()
    {
        Dataset data = Dataset.Empty.With("g", ["a", "a", "b", "b"]).With("y", [0, 0, 3, 5]);
        Glm Of(string formula) => Glm.FromFormula(formula, data, Family.Poisson(Link.Identity));

        FluentActions.Invoking(() => Of("y ~ g").Compare(Of("y ~ 1"))).Should().ThrowExactly<BoundaryException>();
        Close.Relative([16 * Math.Log(2), 8], Statistics(Of("y ~ g").Compare(Of("y ~ 1"), new() { AllowLimitingFit = true })));
    }

    [Fact]
    public void ASurveyDesignLeavesOnlyWaldsTest()
    {
        Glm Of(string terms) => Quine(terms, options: new() { Clusters = "age" });

        ModelComparison tests = Of("eth + sex").Compare(Of("eth"));

        Close.Relative([Of("eth + sex").Fit().WaldTest("sex").Statistic], Statistics(tests));
        Refused(() => Of("eth + sex").Compare(Quine("eth")), "clusters or their strata");
        Refused(() => Of("eth").SequentialTests(), "cannot honour");
        Refused(() => Of("eth").DropOneTests(), "cannot honour");
        Refused(() => Of("eth").ProfileIntervals(), "cannot honour");
    }

    [Fact]
    public void ModelsThatCannotBeComparedAreRefused()
    {
        Dataset data = Dataset.ReadCsv(new StringReader("y,x,u,v\n1,1,NA,1\n1,2,5,NA\n4,3,2,8\n2,4,7,3\n6,5,1,2\n"));
        Glm Of(string formula, ModelOptions? options = null) => Glm.FromFormula(formula, data, Family.Poisson(), options);

        Refused(() => Of("y ~ x + u").Compare(Of("y ~ x")), "drops 1 for missing values");
        Refused(() => Of("y ~ x + u").Compare(Of("y ~ v")), "different rows");
        Refused(() => Of("y ~ x").Compare(Of("y ~ 1", new() { Weights = Weights.Precision("x") })), "row 2 differs");
        Refused(() => Of("y ~ x").Compare(Of("y ~ 1", new() { Exposure = "x" })), "offsets or exposure");
        Refused(() => Quine("eth + age").Compare(Quine("sex")), "column 'sexM'");
        Refused(() => Quine("eth").Compare(Quine("eth + sex")), "Call Compare on the larger");
        Refused(() => Quine("age").Compare(Quine("0 + age")), "nothing to test");
        Refused(() => Quine("age").Compare(Quine("1", Family.Poisson(Link.Sqrt))), "same family and link");
        Refused(() => Quine("age", Family.NegativeBinomial(1)).Compare(Quine("1", Family.NegativeBinomial(2))), "size 2");
        Refused(() => Quine("age").Compare(Quine("1").WithPrior(Prior.Jeffreys)), "prior of its own");
        Refused(() => Quine("age * lrn").WithPrior(Prior.Normal(0, 1)).Compare(Quine("0 + age")), "same terms and offset");
        Refused(() => Quine("age").Compare(Quine("1"), new() { MaxIterations = 1, AllowUnconverged = true }), "did not converge");
        Record.Exception(() => Quine("age").Compare(Quine("1"), null, new(canceled: true)))
            .Should().BeAssignableTo<OperationCanceledException>();
    }

    private static double[] Statistics(ModelComparison tests) => [.. new[] { tests.Deviance, tests.Pearson, tests.Wald }.OfType<HypothesisTest>().Select(test => test.Statistic)];
}
