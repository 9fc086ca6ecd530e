using BayesGlm.Tests.Inference;

namespace BayesGlm.Tests.Groups;

public class SavedGroupDrawsTests
{
    private static readonly Lazy<Posterior> Nested = new(() =>
        Glm.FromFormula("y ~ x + (x | school) + (1 | school:room)", GroupedFits.Rows, Family.Normal()).Bootstrap(new() { Draws = 4, Seed = 1 }));

    internal static Posterior Draws => Nested.Value;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Loaded_draws_print_and_predict_as_the_original(bool hasGroups)
    {
        Posterior draws = hasGroups ? Draws : Draws.WithoutGroups();

        Posterior loaded = Posterior.Load(SavedFiles.Stream(SavedFiles.Text(draws.Save)));

        loaded.ToString().Should().Be(draws.ToString());
        Predictions(loaded).Should().Equal(Predictions(draws));
    }

    [Fact]
    public void The_kept_file_still_means_what_fresh_draws_do()
    {
        Posterior old = Posterior.Load(SavedFiles.Fixture("posterior-groups", Draws.Save, version: 2));

        Close.Absolute(Draws.Marginals.SelectMany(each => each.Draws), old.Marginals.SelectMany(each => each.Draws), 1e-3);
        Close.Absolute(Predictions(Draws), Predictions(old), 1e-3);
    }

    [Fact]
    public void Any_wrong_member_is_explained() => SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(Draws.Save), stream =>
    {
        Posterior draws = Posterior.Load(stream);
        _ = (draws.ToString(), Predictions(draws));
    });

    private static double[] Predictions(Posterior draws) => [.. draws.Predict(GroupedFits.NewRows).SelectMany(row => row.Draws)];
}
