namespace BayesGlm.Tests.Fitting;

public class SeparationMessageTests
{
    private static readonly Dataset Cells = Dataset.Empty
        .With("zone", ["a", "b", "c"]).With("band", [1, 2, 3]).With("claims", [0, 100, 90]).With("years", [0.5, 1000, 1000]);

    [Theory]
    [InlineData("zone", "*'zone' = 'a' has no events*")]
    [InlineData("factor(band)", "*'band' = '1' has no events*")]
    public void A_baseline_without_events_is_named_and_counts_are_not_sent_to_Jeffreys(string term, string message) =>
        Glm.FromFormula("claims ~ " + term, Cells, Family.Poisson(), new() { Exposure = "years" }).Invoking(model => model.Fit())
            .Should().Throw<SeparationException>().WithMessage(message).Which.Message.Should().Contain("Prior.Normal").And.NotContain("Jeffreys");

    [Fact]
    public void A_level_without_failures_is_named_too() =>
        Glm.FromFormula("cbind(100 - claims, claims) ~ zone", Cells, Family.Binomial()).Invoking(model => model.Fit())
            .Should().Throw<SeparationException>().WithMessage("*'zone' = 'b' has no events, 'zone' = 'a' has no failures*Prior.Jeffreys*");

    [Fact]
    public void A_normal_prior_that_leaves_the_intercept_flat_says_how_to_cover_it()
    {
        Dataset arms = Dataset.Empty.With("arm", ["a", "b"]).With("events", [0, 0]);
        Glm model = Glm.FromFormula("cbind(events, 50 - events) ~ arm", arms, Family.Binomial()).WithPrior(Prior.Normal(0, 2.5));
        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>().WithMessage("*.For(\"(Intercept)\", *");
        model.Invoking(each => each.Sample()).Should().Throw<SeparationException>().WithMessage("*.For(\"(Intercept)\", *improper*");
    }

    [Fact]
    public void A_prior_that_prices_an_empty_cell_far_above_the_rest_is_warned_of()
    {
        Glm Model(Dataset cells) => Glm.FromFormula("claims ~ zone", cells, Family.Poisson(), new() { Exposure = "years" }).WithPrior(Prior.Jeffreys);

        // Half an event in half a year, against 190 in 2,000.5 years.
        Model(Cells).Fit().Warnings.Should().ContainSingle().Which.Should().ContainAll("'zone' = 'a'", "10.5 times");
        Model(Cells.With("years", [1000, 1000, 1000])).Fit().Warnings.Should().BeEmpty();
    }
}
