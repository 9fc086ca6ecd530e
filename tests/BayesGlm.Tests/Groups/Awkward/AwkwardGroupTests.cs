using System.Text.Json;
using FluentAssertions.Execution;

namespace BayesGlm.Tests.Groups.Awkward;

/// <summary>
/// Judges seeded awkward models by plain code, beside the points at which lme4 and glmmTMB end. For more of them, let
/// BAYESGLM_AWKWARD_GROUPS name a file: the first run writes 2,000 models beside it, from which awkward-peers.R makes it.
/// </summary>
public class AwkwardGroupTests
{
    private const int Shares = 8;

    private static readonly string? Own = Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_GROUPS");

    private static readonly Lazy<Peers[]> All = new(() =>
    {
        if (Own is not null)
        {
            File.WriteAllLines(Own + ".models", Enumerable.Range(0, 2_000).Select(Exported));
        }

        return [.. File.ReadLines(Own ?? GroupData.Fixture("awkward-peers.jsonl")).Select(line => JsonSerializer.Deserialize<Peers>(line, JsonSerializerOptions.Web)!)];
    });

    public static TheoryData<int> EachShare => [.. Enumerable.Range(0, Shares)];

    [Theory]
    [MemberData(nameof(EachShare))]
    public void A_fit_is_no_lower_than_the_peers_best_or_is_refused_for_a_reason(int share)
    {
        Peers[] models = [.. All.Value.Where(peers => peers.Seed % Shares == share)];

        int fitted = models.Count(Judge);

        fitted.Should().BeGreaterThan(models.Length * 2 / 3);
    }

    [Theory]
    [InlineData(3, 1e-9, 1e8)]
    [InlineData(7, 1e7, 1e-12)]
    [InlineData(12, 1e100, 1e-60)]
    public void Units_and_origins_change_nothing(int first, double xScale, double yScale)
    {
        var models = Enumerable.Range(0, 12).Select(step => new AwkwardGroups(first + (13 * step)));
        foreach ((AwkwardGroups model, GlmFit? fit) in models.Select(model => (model, TryFit(model))).Where(each => each.Item2 is { Warnings: [] }))
        {
            // A slope without an intercept of its own depends on the origin.
            GlmFit scaled = model.Fit(xScale, model.Terms.Any(term => term.Columns[0] == "x") ? 0 : 1e4, yScale);

            double ofResponse = model.HasDispersion ? (model.Rows - (model.Kind == "reml" ? 2 : 0)) * Math.Log(yScale) : 0;
            double ofSlope = model.Kind == "reml" ? Math.Log(xScale) : 0;
            Close.Absolute(fit!.LogLikelihood!.Value, scaled.LogLikelihood!.Value + ofResponse + ofSlope, 1e-5);
        }
    }

    private static bool Judge(Peers peers)
    {
        var model = new AwkwardGroups(peers.Seed);
        using var scope = new AssertionScope($"model {peers.Seed}, {model.Kind}, {model.Formula}");
        if (TryFit(model) is not { } fit)
        {
            return false;
        }

        double found = fit.LogLikelihood!.Value;
        Close.Absolute(PlainLaplace.LogLikelihood(model, Candidate.Of(model, fit)), found, 1e-4);
        peers.Points.Select(point => PlainLaplace.LogLikelihood(model, point)).Should().NotContain(theirs => theirs > found + 1e-5);
        fit.Coefficients.Should().OnlyContain(coefficient => coefficient.StandardError > 0 && coefficient.DegreesOfFreedom > 0);
        fit.Groups.Should().OnlyContain(group => group.StandardDeviations.Names.All(name => group.StandardDeviationInterval(name, 0.95).Contains(group.StandardDeviations[name])));
        return true;
    }

    /// <summary>Null for a term that cannot be estimated, or a likelihood that has no maximum.</summary>
    private static GlmFit? TryFit(AwkwardGroups model)
    {
        try
        {
            return model.Fit();
        }
        catch (GlmException refusal)
        {
            refusal.Message.Should().MatchRegex(@"^(In )?'\(.*\)'|are separated|keeps growing|fits the responses exactly");
            return null;
        }
    }

    private static string Exported(int seed)
    {
        var model = new AwkwardGroups(seed);
        return JsonSerializer.Serialize(new { seed, model.Kind, model.Formula, model.Terms, model.Columns }, JsonSerializerOptions.Web);
    }

    private sealed record Peers(int Seed, Candidate[] Points);
}
