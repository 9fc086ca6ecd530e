using System.Text.Json.Nodes;
using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Lasso.LassoData;

namespace BayesGlm.Tests.Lasso;

public class PenalisedFitTests
{
    private static readonly Prior Net = Prior.ElasticNet(lambda: 0.04, alpha: 1);

    private static GlmFit Fit => Logistic.WithPrior(Net).Fit();

    [Fact]
    public void It_has_no_standard_errors_and_says_so()
    {
        GlmFit fit = Fit;

        fit.Coefficients.Should().OnlyContain(row => double.IsNaN(row.StandardError) && double.IsNaN(row.PValue) && double.IsNaN(row.Interval(0.95).Lower));
        fit.Aic.Should().BeNull();
        fit.Rank.Should().Be(fit.Estimates().Count(value => value != 0));
        fit.ToString().Should().ContainAll("elastic net(lambda 0.04, alpha 1)", "no ordinary standard errors", $"Exactly 0: {16 - fit.Rank} of 16")
            .And.NotContain("Std. Error");
    }

    [Fact]
    public void The_manuals_table_says_what_works_and_what_throws()
    {
        Glm model = Explaining("count", Family.Poisson()).WithPrior(Prior.Normal(0, 1).For("zone", Net));
        GlmFit fit = model.Fit();
        Dictionary<string, Func<object>> calls = new()
        {
            ["Predict"] = () => fit.Predict(Simulated),
            ["Assess"] = () => fit.Assess(Simulated),
            ["Residuals"] = () => fit.Residuals(Simulated),
            ["Ratios"] = fit.Ratios,
            ["Relativities"] = () => fit.Relativities(),
            ["Sensitivity"] = () => model.Sensitivity([null, Net]).ToString(),
            ["Covariance"] = () => fit.WithoutCovariance().Covariance,
            ["PredictMean"] = () => fit.PredictMean(Simulated),
            ["PredictLink"] = () => fit.PredictLink(Simulated),
            ["PredictResponse"] = () => fit.PredictResponse(Simulated),
            ["PredictAverage"] = () => fit.PredictAverage(Simulated),
            ["MarginalEffects"] = () => fit.MarginalEffects(Simulated, "x1"),
            ["WaldTest"] = () => fit.WaldTest("x1"),
            ["Derive"] = () => fit.Derive(beta => beta["x1"]),
            ["WithSandwich"] = () => fit.WithSandwich(Simulated, SandwichKind.HC0),
            ["Influence"] = () => fit.Influence(Simulated),
            ["TestOverdispersion"] = () => fit.TestOverdispersion(Simulated),
            ["NormalApproximation.FromFit"] = () => NormalApproximation.FromFit(fit),
            ["Sample"] = () => model.Sample(),
            ["SamplePrior"] = () => model.SamplePrior(),
            ["Bootstrap"] = () => model.Bootstrap(),
            ["EliminateBackward"] = () => model.EliminateBackward(),
            ["Compare"] = () => model.Compare(Glm.FromFormula("count ~ x1", Simulated, Family.Poisson())),
            ["DropOneTests"] = () => model.DropOneTests(),
            ["SequentialTests"] = () => model.SequentialTests(),
            ["ProfileIntervals"] = () => model.ProfileIntervals(),
            ["FitEmpiricalBayes"] = () => model.FitEmpiricalBayes(),
        };
        string[] table = [.. File.ReadLines(Path.Combine(Repository.Root, "docs", "lasso.md")).SkipWhile(line => !line.StartsWith("| Call", StringComparison.Ordinal))];

        calls.Should().AllSatisfy(call =>
        {
            if (table.First(line => line.Contains($"`{call.Key}`", StringComparison.Ordinal)).EndsWith("| throws |", StringComparison.Ordinal))
            {
                call.Value.Should().Throw<GlmException>().WithMessage(call.Key == "FitEmpiricalBayes" ? "*its own prior*" : "*elastic net*");
            }
            else
            {
                call.Value.Should().NotThrow();
            }
        });
    }

    [Fact]
    public void Group_effects_are_refused_by_name()
    {
        Glm model = Glm.FromFormula("ill ~ x1 + (1 | zone)", Simulated, Family.Binomial());
        model.WithPrior(Net).Invoking(each => each.Fit()).Should().Throw<GlmException>().WithMessage("*elastic net*1 | zone*");
        model.Invoking(each => each.FitPath()).Should().Throw<GlmException>().WithMessage("*elastic net*1 | zone*");
    }

    [Theory]
    [InlineData(-1, 1, "lambda")]
    [InlineData(double.NaN, 1, "lambda")]
    [InlineData(1, 1.5, "alpha")]
    [InlineData(1, double.NaN, "alpha")]
    public void Bad_arguments_are_named(double lambda, double alpha, string name) =>
        FluentActions.Invoking(() => Prior.ElasticNet(lambda, alpha)).Should().Throw<GlmException>().WithMessage($"*{name} must*");

    [Fact]
    public void Priors_that_do_not_go_with_it_are_refused()
    {
        void Refused(Glm model, Prior prior, string words) => model.WithPrior(prior).Invoking(each => each.Fit()).Should().Throw<GlmException>().WithMessage(words);
        Refused(Logistic, Net.For("zone", Prior.Horseshoe(1)), "*only for Sample*");
        Refused(Explaining("amount", Family.Normal()), Net.ForResidualSpread(Spread.Exponential(1)), "*ForResidualSpread*");
        Refused(Glm.FromFormula("zone ~ x1", Simulated, Family.Multinomial()), Net.For("b:x1", Prior.Flat), "*'b:x1'*without a category*");
    }

    [Fact]
    public void A_lambda_of_0_gives_the_plain_estimates()
    {
        Glm model = Glm.FromFormula("count ~ x1 + zone", Simulated, Family.Poisson());
        GlmFit plain = model.Fit(), fit = model.WithPrior(Prior.ElasticNet(0, 1)).Fit();
        Close.Relative([.. plain.Estimates(), plain.Deviance, plain.LogLikelihood!.Value], [.. fit.Estimates(), fit.Deviance, fit.LogLikelihood!.Value]);
    }

    [Fact]
    public void Unpenalised_columns_may_be_aliased_or_separated()
    {
        Dataset data = Simulated.With("twice", Simulated.Numbers("x1").Select(x => 2 * x)).With("tell", Simulated.Numbers("ill"));
        GlmFit Under(string terms, Prior prior) => Glm.FromFormula($"ill ~ x1 + x2 + {terms}", data, Family.Binomial()).WithPrior(prior).Fit();

        GlmFit aliased = Under("twice + x3", Net.For("x1", Prior.Flat).For("twice", Prior.Flat));

        aliased.Coefficients["twice"].IsAliased.Should().BeTrue();
        Close.Relative(Under("x3", Net.For("x1", Prior.Flat)).Predict(data), aliased.Predict(data));
        FluentActions.Invoking(() => Under("tell", Net.For("tell", Prior.Flat))).Should().Throw<SeparationException>().WithMessage("*'tell'*penalise it too*");
    }

    [Fact]
    public void A_column_that_varies_by_rounding_alone_gets_0()
    {
        Dataset data = Simulated.With("nearly", Simulated.Numbers("ill").Select(ill => ill == 1 ? 0.1 + 0.2 : 0.3));
        Glm.FromFormula("ill ~ x1 + nearly", data, Family.Binomial()).WithPrior(Net).Fit().Coefficients["nearly"].Estimate.Should().Be(0);
    }

    [Fact]
    public void More_coefficients_than_rows_leave_the_dispersion_unknown()
    {
        Dataset few = Simulated.Where(row => row.Text("zone") == "rare");
        GlmFit fit = Glm.FromFormula("amount ~ x1 + x2 + x3 + x4 + x5", few, Family.Normal()).WithPrior(Prior.ElasticNet(0.1, 0)).Fit();
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;

        GlmFit.Load(file).Dispersion.Should().Be(double.NaN);
        Close.Relative(fit.Deviance, fit.Assess(few).Deviance);
    }

    [Fact]
    public void Too_few_steps_throw_unless_allowed()
    {
        Glm model = Logistic.WithPrior(Net);
        model.Invoking(each => each.Fit(new() { MaxIterations = 1 })).Should().Throw<ConvergenceException>().WithMessage("*MaxIterations*");
        model.Fit(new() { MaxIterations = 1, AllowUnconverged = true }).Warnings.Should().ContainMatch("*did not converge*");
    }

    [Fact]
    public void A_link_that_can_give_several_minima_warns() =>
        Explaining("ill", Family.Binomial(Link.Cauchit)).WithPrior(Net).Fit().Warnings.Should().ContainMatch("*several minima*");

    [Fact]
    public void It_predicts_scores_saves_and_loads()
    {
        GlmFit fit = Glm.FromFormula("ill ~ x1 + x5 + zone", Simulated, Family.Binomial()).WithPrior(Net).Fit();
        using var file = new MemoryStream();
        fit.Save(file);
        string text = System.Text.Encoding.UTF8.GetString(file.ToArray());
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(text)), kept = GlmFit.Load(SavedFiles.Fixture("penalised", fit.Save, version: 2));

        JsonNode.Parse(text)!["version"]!.GetValue<int>().Should().Be(2);
        loaded.ToString().Should().Be(fit.ToString());
        loaded.Predict(Simulated).Should().Equal(fit.Predict(Simulated));
        Close.Relative(fit.Predict(Simulated), kept.Predict(Simulated));
        kept.Invoking(each => each.Covariance).Should().Throw<GlmException>().WithMessage("*elastic net*");
        DatasetRow first = Simulated.Rows.First();
        Close.Relative(fit.Predict(Simulated)[0], loaded.CreateScorer<Patient>().Predict(new(first.Number("x1"), first.Number("x5"), first.Text("zone")!)));
        Close.Relative(fit.Deviance, loaded.Assess(Simulated).Deviance);
    }

    private sealed record Patient(double X1, double X5, string Zone);
}
