using System.Text.Json.Nodes;
using BayesGlm.Families;
using BayesGlm.Text.Json;

namespace BayesGlm.Tests.Inference;

/// <summary>Holds the format to the files that each version wrote, and to its page in the docs.</summary>
public class SavedFormatTests
{
    [Theory]
    [InlineData("transforms")]
    [InlineData("dot")]
    [InlineData("exposure")]
    [InlineData("survey")]
    [InlineData("whittemore")]
    [InlineData("estimated size")]
    [InlineData("lower branch")]
    [InlineData("multinomial")]
    [InlineData("aliased")]
    [InlineData("separated")]
    [InlineData("matrix")]
    [InlineData("ordinal", 2)]
    [InlineData("no inflation", 2)]
    [InlineData("dispersion formula", 2)]
    public void A_kept_fit_still_means_what_a_fresh_one_does(string name, int version = 1)
    {
        GlmFit fresh = VariedFits.Get(name), old = GlmFit.Load(SavedFiles.Fixture($"fit-{name.Replace(' ', '-')}", fresh.Save, version));
        (old.Family.ToString(), old.Status).Should().Be((fresh.Family.ToString(), fresh.Status));
        old.Coefficients.Names.Should().Equal(fresh.Coefficients.Names);
        Close.Relative(VariedFits.Predictions(fresh), VariedFits.Predictions(old), 1e-6);
        Close.Relative(fresh.Coefficients.Select(coefficient => coefficient.StandardError), old.Coefficients.Select(coefficient => coefficient.StandardError), 1e-6);
        Close.Relative([fresh.Deviance, fresh.Dispersion, fresh.ResidualDegreesOfFreedom], [old.Deviance, old.Dispersion, old.ResidualDegreesOfFreedom], 1e-6);
    }

    [Fact]
    public void A_version_1_posterior_predicts_from_the_draws_in_its_file()
    {
        string path = SavedFiles.Fixture("posterior", file => Glm.FromFormula("y ~ x", VariedFits.Rows, Family.Poisson()).Bootstrap(new() { Draws = 20, Seed = 5 }).Save(file));
        double[][] draws = [.. JsonNode.Parse(File.ReadAllText(path))!["draws"]!.AsArray().Select(list => list!.AsArray().GetValues<double>().ToArray())];
        Posterior old = Posterior.Load(path);

        (old.DrawCount, old.Seed).Should().Be((20, 5));
        old.Coefficients["x"].Draws.Should().Equal(draws[1]);
        Close.Relative(draws[0].Zip(draws[1], (intercept, slope) => Math.Exp(intercept + (2 * slope))), old.Predict(Dataset.Empty.With("x", [2]))[0].Draws, 1e-13);
    }

    [Fact]
    public void Every_member_and_choice_is_documented()
    {
        string page = File.ReadAllText(Path.Join(Repository.Root, "docs", "saved-format.md"));
        IEnumerable<string> files = VariedFits.Names.Select(name => SavedFiles.Text(VariedFits.Get(name).Save))
            .Concat(SavedFiles.Fixtures().Select(File.ReadAllText));
        string[] words =
        [
            .. files.SelectMany(file => Members(JsonNode.Parse(file))).Distinct(),
            .. files.SelectMany(file => JsonNode.Parse(file)!["features"]?.AsArray().GetValues<string>() ?? []),
            .. FamilyJson.Families.Select(family => family.Name),
            .. Choices<LinkKind>(), .. Choices<FitStatus>(), .. Choices<WeightKind>(), .. Choices<DispersionKind>().Except([SavedWriter.NameOf(DispersionKind.MaximumLikelihood)]),
        ];
        words.Should().AllSatisfy(word =>
            page.Should().Contain($"`{word}`", "docs/saved-format.md describes every word of a saved file"));
    }

    private static IEnumerable<string> Choices<T>()
        where T : struct, Enum => Enum.GetValues<T>().Select(SavedWriter.NameOf);

    /// <summary>The format's own names. Those within the constants and the computed levels come from the formula.</summary>
    private static IEnumerable<string> Members(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => (member.Key is "constants" or "computedLevels" ? [] : Members(member.Value)).Prepend(member.Key)),
        JsonArray items => items.SelectMany(Members),
        _ => [],
    };
}
