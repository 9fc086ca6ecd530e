using System.Text.Json.Nodes;
using BayesGlm.Draws;
using BayesGlm.Tests.Groups;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public class SavedPosteriorTests
{
    private static readonly Posterior Chains = new(Around(VariedFits.Get("aliased"), "(Dispersion)") with
    {
        Heading = ["Markov chains"],
        Origin = ["A formula"],
        Chains = 2,
        Seed = -7,
        Divergences = 1,
        DivergentDraws = [3],
        Warnings = ["A warning."],
    });

    private static readonly Posterior[] Examples =
    [
        Chains,
        new(Around(VariedFits.Get("transforms")) with { HeldDispersion = 2.5, IsPrior = true }),
        new(Around(VariedFits.Get("tweedie")) with { HeldDispersion = 2.5, IsPrior = true, ResponseDispersion = 1.5 }),
        new(Around(VariedFits.Get("infinite size"), "(Size)") with { Model = VariedFits.Get("infinite size").State.Model with { Family = Family.NegativeBinomial() } }),
        new(new() { Heading = [], Names = ["a"], Seed = 1, Draws = [[-0.0, double.Epsilon, double.MaxValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity]] }),
    ];

    [Fact]
    public void Every_part_of_the_state_is_saved() => SavedFiles.AssertEverythingIsSaved(
        Examples.Append(SavedGroupDrawsTests.Draws)
            .Append(Smooths.SmoothData.Smoothed("y ~ s(x, k = 4)").WithPrior(Prior.WeaklyInformative).SamplePrior(new() { Draws = 40, Seed = 1 }))
            .Select(posterior => (posterior.State, Reloaded(posterior).State)));

    [Fact]
    public void Loaded_draws_print_and_predict_as_the_original() => Examples.Should().AllSatisfy(posterior =>
    {
        Posterior loaded = Reloaded(posterior);
        loaded.ToString().Should().Be(posterior.ToString());
        if (posterior.State.Model is not null)
        {
            Predictions(loaded).Should().Equal(Predictions(posterior));
        }
    });

    [Fact]
    public void Any_wrong_member_is_explained() => SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(Chains.Save), stream =>
    {
        Posterior posterior = Posterior.Load(stream);
        _ = (posterior.ToString(), posterior.Covariance, posterior.Coefficients[0].GewekeZ, Predictions(posterior));
    });

    [Fact]
    public void Parts_that_disagree_are_refused_by_name()
    {
        void RefusedAfter(Action<JsonNode> change, string words) => Refused(() => Posterior.Load(SavedFiles.Resealed(SavedFiles.Text(Chains.Save), change)), words);

        RefusedAfter(root => root["draws"]![1]!.AsArray().RemoveAt(0), "'draws[]' should be a list of 12");
        RefusedAfter(root => root["chains"] = 5, "'chains'");
        RefusedAfter(root => root["coefficients"]![1]!["name"] = "z", "the coefficients of the model");
    }

    [Fact]
    public void A_fit_and_a_posterior_are_not_taken_for_each_other()
    {
        Refused(() => GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(Chains.Save))), "'Posterior', not 'GlmFit'");
        Refused(() => Posterior.Load(SavedFiles.Stream(SavedFiles.Text(VariedFits.Get("aliased").Save))), "'GlmFit', not 'Posterior'");
    }

    private static double[] Predictions(Posterior posterior) => [.. posterior.Predict(VariedFits.NewRows).SelectMany(row => row.Draws)];

    private static PosteriorState Around(GlmFit fit, params string[] others)
    {
        var random = new Random(1);
        double[] centres = [.. fit.Coefficients.Select(coefficient => coefficient.Estimate), .. others.Select(_ => 1.0)];
        return new()
        {
            Heading = ["Independent draws"],
            Model = fit.State.Model,
            Dependencies = fit.State.Estimates.Dependencies,
            Names = [.. fit.Coefficients.Names, .. others],
            OtherParameters = others.Length,
            Draws = [.. centres.Select(centre => Enumerable.Range(0, 12).Select(_ => centre + (0.1 * random.NextDouble())).ToArray())],
            Seed = 1,
        };
    }
}
