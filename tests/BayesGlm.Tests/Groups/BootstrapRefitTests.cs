using System.Text.Json;
using BayesGlm.Draws;
using BayesGlm.Estimators.Bootstrap;
using BayesGlm.Fitting.Groups;
using BayesGlm.Numerics;
using FluentAssertions.Execution;

namespace BayesGlm.Tests.Groups;

/// <summary>The bootstrap of a model with group effects, against lme4 and glmmTMB.</summary>
public class BootstrapRefitTests
{
    private static readonly Reference R =
        JsonSerializer.Deserialize<Reference>(File.ReadAllText(GroupData.Fixture("bootstrap.json")), JsonSerializerOptions.Web)!;

    public static TheoryData<string> Names => [.. R.Cases.Select(each => each.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Whole_weights_on_the_groups_give_the_fit_to_repeated_groups(string name)
    {
        Case expected = R.Cases.Single(each => each.Name == name);

        Posterior refit = Refit(expected);

        refit.Marginals.Names.Should().BeEquivalentTo(expected.Values.Keys);
        foreach ((string parameter, double value) in expected.Values)
        {
            using var scope = new AssertionScope(parameter);
            Close.Relative(value, refit.Marginals[parameter].Draws[0], 1e-4);
        }
    }

    [Fact]
    public void Draws_centre_on_the_fit_and_have_its_cluster_robust_errors()
    {
        const int Draws = 400;
        Glm model = Glm.FromFormula("normexam ~ standLRT + (1 | school)", GroupData.Read("Exam"), Family.Normal());

        Posterior draws = model.Bootstrap(new() { Draws = Draws, Seed = 1 });

        draws.Warnings.Should().ContainSingle().Which.Should().Contain("spreads rest on 65 top-level units");
        foreach ((int j, Marginal coefficient) in draws.Coefficients.Index())
        {
            Close.Absolute(R.Exam.Estimates[j], coefficient.Mean, 4 * coefficient.MonteCarloError);
            Close.Relative(R.Exam.Errors[j], coefficient.StandardDeviation, 4 / Math.Sqrt(2 * Draws));
        }

        draws.Groups["school"].StandardDeviations["(Intercept)"].ProbabilityBelow(R.Exam.Spread).Should().BeInRange(0.3, 0.7);
    }

    private static Posterior Refit(Case model)
    {
        Family family = model.Family switch
        {
            "gaussian" => Family.Normal(),
            "binomial" => Family.Binomial(),
            _ => Family.NegativeBinomial(),
        };
        Dataset data = GroupData.Read(model.Data);
        var likelihood = Glm.FromFormula(model.Formula, data, family).Likelihood;
        GroupedMode mode = GroupedModeFinder.Find(likelihood, null, new(), Execution.Default);
        double[] rows = [.. Enumerable.Range(0, data.RowCount).Select(row => model.Copies[data.Labels(model.Top).LevelAt(row)])];
        double[][] levels = [.. likelihood.Data.Groups.Select(factor =>
            Enumerable.Range(0, factor.LevelCount).Select(level => rows[Array.IndexOf(factor.Levels, level)]).ToArray())];

        GroupedPosterior reweighted = mode.Unweighted.Reweighted(new(rows, levels));
        Summit summit = new MultilevelRefit(mode, Execution.Default).Of(reweighted, searches: false, Execution.Default)!;

        var table = new MultilevelTable(mode, 1);
        table.Set(0, summit, summit.Effects);
        return new(new PosteriorState
        {
            Heading = [],
            Seed = 0,
            Names = [.. likelihood.Model.CoefficientNames(), .. table.OtherNames],
            Draws = [.. table.Coefficients.Columns, .. table.Others],
            Groups = table.Groups,
            Model = likelihood.Model,
        });
    }

    private sealed record Reference(Case[] Cases, Robust Exam);

    private sealed record Case(
        string Name, string Data, string Formula, string Family, string Top, Dictionary<string, double> Copies, Dictionary<string, double> Values);

    private sealed record Robust(double[] Estimates, double[] Errors, double Spread);
}
