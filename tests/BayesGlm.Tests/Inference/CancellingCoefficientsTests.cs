using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

/// <summary>Nearly collinear columns have huge coefficients, which cancel in every row.</summary>
public class CancellingCoefficientsTests
{
    [Fact]
    public void AnOutlyingLevelOfOneRowKeepsItsMeanAndLeverage()
    {
        Dataset data = Dataset.Empty
            .With("x", [1e6, -2044.43271680554, 362.8416752655721, -1672.7712694413035, 1418.0208850790066, -1481.4275023268624,
                -292.9873442646912, 1187.758163715543, 840.094042625588, -640.5755498252705, 1417.363945463089, -1080.663439664517])
            .With("f", "BCCDADADADAD".Select(level => level.ToString()))
            .With("y", [2, 1, 2, 1, 4, 3, 4, 2, 5, 4, 5, 5]);
        GlmFit fit = Glm.FromFormula("y ~ f * poly(x, 3)", data, Family.Normal()).Fit();

        // Only level D has more rows than coefficients. Its values are R's, from a cubic in its rows alone.
        Close.Absolute(
            [2, 1, 2, 0.952201816462, 4, 3.092903821727, 4, 1.999495070733, 5, 4.022895941925, 5, 4.932503349153], fit.Predict(data), 1e-7);
        Close.Absolute(
            [1, 1, 1, 0.857173212649, 1, 0.460422238822, 1, 0.999984061481, 1, 0.967227927106, 1, 0.715192559942],
            fit.Influence(data).Select(row => row.Leverage),
            1e-7);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("poisson")]
    [InlineData("multinomial")]
    public void PowersOfAYearGiveWhatPowersOfTheYearsSinceGive(string name) => Enumerable.Range(0, 8).Should().AllSatisfy(seed =>
    {
        Dataset data = Years(seed, rows: name == "multinomial" ? 300 : 40, span: 25);
        (string response, Family family) = name switch
        {
            "normal" => ("y", Family.Normal()),
            "poisson" => ("y", Family.Poisson()),
            _ => ("cbind(y, 10 - y, 1 + y %% 3)", Family.Multinomial()),
        };
        GlmFit fit = Glm.FromFormula($"{response} ~ f * poly(x, 4, raw = TRUE)", data, family).Fit();
        GlmFit centred = Glm.FromFormula($"{response} ~ f * poly(x - 2005, 4, raw = TRUE)", data, family).Fit();
        Close.Absolute(Means(centred), Means(fit), 1e-7);
        Close.Absolute(centred.Influence(data).Select(row => row.Leverage), fit.Influence(data).Select(row => row.Leverage), 1e-7);
        fit.WithSandwich(data, SandwichKind.HC0).Rank.Should().Be(fit.Rank);

        double[] Means(GlmFit each) => family.Definition.HasCategories ? each.PredictProbabilities(data).Column(1).ToArray() : each.Predict(data);
    });

    [Fact]
    public void PowersThatAreAllButAliasedLeaveALoneRowItsResponse() => Enumerable.Range(0, 20).Should().AllSatisfy(seed =>
    {
        Dataset data = Years(seed, rows: 40);
        GlmFit fit = Glm.FromFormula("y ~ f * poly(x, 4, raw = TRUE)", data, Family.Normal()).Fit();
        fit.Predict(data)[0].Should().BeApproximately(data.Numbers("y")[0], 1e-8);
        fit.Influence(data).Sum(row => row.Leverage).Should().BeApproximately(fit.Rank, 1e-8);
        fit.WithSandwich(data, SandwichKind.HC0).Rank.Should().Be(fit.Rank);
    });

    [Fact]
    public void OtherRowsAreStillRefused()
    {
        Dataset data = Years(0, rows: 40), changed = data.With("y", data.Numbers("y").Select((y, i) => i == 5 ? y + 1 : y));
        Refused(() => Glm.FromFormula("y ~ f * poly(x, 4, raw = TRUE)", data, Family.Normal()).Fit().Influence(changed), "was fitted to");
    }

    [Fact]
    public void ADevianceThatCarriesTheRoundingOfItsColumnsIsRecognised()
    {
        Dataset data = Years(0, rows: 40);
        GlmFit fit = Glm.FromFormula("y ~ f * poly(x, 4, raw = TRUE)", data, Family.Normal()).Fit();
        var rounded = new GlmFit(fit.State with { Deviance = fit.Deviance * (1 + 1e-5) });
        rounded.Influence(data).Should().HaveCount(40);
    }

    private static Dataset Years(int seed, int rows, int span = 12)
    {
        var random = new Random(seed);
        int[] all = [.. Enumerable.Range(0, rows)];
        return Dataset.Empty
            .With("x", all.Select(_ => 2000.0 + random.Next(span)))
            .With("y", all.Select(_ => 1.0 + random.Next(9)))
            .With("f", all.Skip(1).Select(i => i % 2 == 0 ? "A" : "C").Prepend("B"));
    }
}
