using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Fitting;

public class InvarianceTests
{
    public static TheoryData<string, string, string> Models => new()
    {
        { "normal", "identity", "amount" },
        { "normal", "log", "amount" },
        { "gamma", "inverse", "amount" },
        { "poisson", "log", "count" },
        { "poisson", "identity", "count" },
        { "binomial", "logit", "event" },
        { "binomial", "cloglog", "cbind(hits, misses)" },
        { "negative-binomial", "log", "count" },
        { "multinomial", "default", "choice" },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void Row_order_changes_nothing(string family, string link, string response)
    {
        int[] order = [.. Enumerable.Range(0, Study.Data.RowCount)];
        new Random(1).Shuffle(order);
        AssertSameFit(Model(family, link, response, Study.Data).Fit(), Model(family, link, response, Study.Take(order)).Fit());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Frequencies_are_repeated_rows(string family, string link, string response)
    {
        // Enough rows to take the path for large data.
        const int Times = 1000;
        Dataset counted = Study.Data.With("f", Study.Data.Rows.Select(_ => Times));
        GlmFit weighted = Glm.FromFormula($"{response} ~ x + g", counted, Catalogue.FamilyNamed(family, link), new() { Weights = Weights.Frequency("f") }).Fit();
        AssertSameFit(weighted, Model(family, link, response, Study.Repeated(Times)).Fit());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_unit_of_a_column_only_rescales_its_coefficient(string family, string link, string response)
    {
        GlmFit usual = Model(family, link, response, Study.Data).Fit();
        foreach (double unit in new[] { 1e-100, 1e-9, 1e12, 1e100 })
        {
            GlmFit rescaled = Model(family, link, response, Study.Data.With("x", Study.Data.Numbers("x").Select(x => x * unit))).Fit();
            double Factor(Coefficient c) => c.Name.EndsWith('x') ? unit : 1;
            Close.Relative(usual.Estimates(), rescaled.Coefficients.Select(c => c.Estimate * Factor(c)));
            Close.Relative(usual.StandardErrors(), rescaled.Coefficients.Select(c => c.StandardError * Factor(c)));
            Close.Relative(usual.Deviance, rescaled.Deviance);
        }
    }

    [Theory]
    [InlineData("normal", "identity", 1)]
    [InlineData("normal", "inverse", -1)]
    [InlineData("gamma", "identity", 1)]
    [InlineData("gamma", "inverse", -1)]
    [InlineData("gamma", "sqrt", 0.5)]
    [InlineData("quasi-poisson", "identity", 1)]
    public void The_unit_of_the_response_only_rescales_the_coefficients(string family, string link, double power)
    {
        GlmFit usual = Model(family, link, "amount", Study.Data).Fit();
        foreach (double unit in new[] { 1e-30, 1e30 })
        {
            GlmFit rescaled = Model(family, link, "amount", Study.Data.With("amount", Study.Data.Numbers("amount").Select(y => y * unit))).Fit();
            Close.Relative(usual.Estimates(), rescaled.Estimates().Select(estimate => estimate / Math.Pow(unit, power)));
            Close.Relative(usual.StandardErrors(), rescaled.StandardErrors().Select(error => error / Math.Pow(unit, power)));
        }
    }

    [Theory]
    [InlineData("logit", "none")]
    [InlineData("probit", "none")]
    [InlineData("logit", "reference")]
    [InlineData("cloglog", "jeffreys")]
    public void Grouping_binomial_trials_changes_no_coefficient(string link, string prior)
    {
        var trials = Study.Data.Rows.SelectMany(row => Enumerable.Range(0, (int)row.Number("trials")).Select(i => (row.Index, Hit: i < row.Number("hits")))).ToList();
        Dataset single = Study.Take([.. trials.Select(trial => trial.Index)]).With("hit", trials.Select(trial => trial.Hit));
        GlmFit Fit(Glm model) => (prior == "none" ? model : model.WithPrior(prior == "reference" ? Prior.Reference : Prior.Jeffreys)).Fit();
        AssertSameCoefficients(Fit(Model("binomial", link, "cbind(hits, misses)", Study.Data)), Fit(Model("binomial", link, "hit", single)));
    }

    [Fact]
    public void A_factor_is_its_indicator_columns()
    {
        var x = Matrix<double>.Build.DenseOfRowArrays(Study.Data.Rows.Select(row => new[] { 1, row.Number("x"), row.Text("g") == "b" ? 1 : 0, row.Text("g") == "c" ? 1 : 0 }));
        AssertSameFit(Model("gamma", "log", "amount", Study.Data).Fit(), Glm.FromMatrix(x, Study.Data.Numbers("amount"), Family.Gamma(Link.Log)).Fit());
    }

    [Fact]
    public void A_multinomial_of_two_categories_is_a_binomial() =>
        AssertSameFit(Model("binomial", "logit", "cbind(hits, misses)", Study.Data).Fit(), Model("multinomial", "logit", "cbind(misses, hits)", Study.Data).Fit());

    [Theory]
    [InlineData("normal", "log", "amount", 1, 0, 0)]
    [InlineData("quasi-poisson", "canonical", "count", 0, 1, 0)]
    [InlineData("quasi-binomial", "canonical", "share", 0, 1, -1)]
    [InlineData("gamma", "canonical", "amount", 0, 0, 1)]
    public void The_named_families_are_cases_of_the_quadratic(string family, string link, string response, double r, double s, double t) => AssertSameFit(
        Model(family, link, response, Study.Data).Fit(),
        Glm.FromFormula($"{response} ~ x + g", Study.Data, Family.Quadratic(r, s, t, Catalogue.LinkNamed(link))).Fit());

    [Theory]
    [MemberData(nameof(Models))]
    public void Any_number_of_threads_gives_the_same_bits(string family, string link, string response)
    {
        Glm model = Model(family, link, response, Study.Repeated(700));
        double[] Numbers(int threads)
        {
            GlmFit fit = model.Fit(new() { Threads = threads });
            return [.. fit.Estimates(), .. fit.StandardErrors(), fit.Deviance];
        }

        double[] alone = Numbers(1);
        Numbers(2).Should().Equal(alone);
        Numbers(7).Should().Equal(alone);
    }

    [Fact]
    public async Task Many_threads_may_share_a_model_and_a_fit()
    {
        Dataset data = Study.Repeated(100);
        Glm Fresh() => Model("negative-binomial", "log", "count", data);
        static double[] Use(Glm model, GlmFit fit) => [.. model.Fit().Estimates(), .. fit.Predict(Study.Data), fit.NullDeviance, fit.Aic!.Value];
        double[] expected = Use(Fresh(), Fresh().Fit());

        Glm shared = Fresh();
        GlmFit sharedFit = Fresh().Fit();
        double[][] results = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => Task.Factory.StartNew(
            () => Use(shared, sharedFit), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        results.Should().AllSatisfy(result => result.Should().Equal(expected));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_cancelled_fit_stops_and_leaves_the_model_usable(string family, string link, string response)
    {
        Dataset data = Study.Repeated(300);
        Glm model = Model(family, link, response, data);
        var cancelled = new CancellationToken(canceled: true);
        Record.Exception(() => model.Fit(null, cancelled))
            .Should().BeAssignableTo<OperationCanceledException>().Which.CancellationToken.Should().Be(cancelled);
        model.Fit().Estimates().Should().Equal(Model(family, link, response, data).Fit().Estimates());
    }

    private static Glm Model(string family, string link, string response, Dataset data) =>
        Glm.FromFormula($"{response} ~ x + g", data, Catalogue.FamilyNamed(family, link));

    private static void AssertSameCoefficients(GlmFit expected, GlmFit actual)
    {
        Close.Relative(expected.Estimates(), actual.Estimates());
        Close.Relative(expected.StandardErrors(), actual.StandardErrors());
    }

    private static void AssertSameFit(GlmFit expected, GlmFit actual)
    {
        AssertSameCoefficients(expected, actual);
        Close.Relative([expected.Deviance, expected.NullDeviance, expected.Dispersion], [actual.Deviance, actual.NullDeviance, actual.Dispersion]);
        actual.ResidualDegreesOfFreedom.Should().Be(expected.ResidualDegreesOfFreedom);
    }
}
