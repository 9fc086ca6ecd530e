using BayesGlm.Tests.Inference;

namespace BayesGlm.Tests.Formulas;

using static BayesGlm.Tests.Fits;

/// <summary>Reordered factors and polynomials of several variables in whole models. Their columns are held to R's in <see cref="ModelMatrixTests"/>.</summary>
public class FactorCallTests
{
    private static readonly Dataset Rows = AfterFit.Rows;

    [Theory]
    [InlineData("factor(g, levels = c('c', 'a', 'b'), labels = c('C', 'A', 'B')) * x")]
    [InlineData("factor(g, labels = c('low', 'low', 'high')) + relevel(factor(flag), ref = 2L)")]
    [InlineData("relevel(g, 'b') + poly(x, z, degree = 2L)")]
    public void ALoadedFitAndItsScorerPredictAsTheFreshFit(string terms)
    {
        GlmFit fit = AfterFit.Of($"count ~ {terms}", Family.Poisson());
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;
        GlmFit loaded = GlmFit.Load(file);
        Close.Relative(fit.Deviance, loaded.Assess(Rows).Deviance);

        Dataset oneLevel = Rows.Where(row => row.Text("g") == "c");
        double[] expected = [.. fit.Predict(Rows).Where((_, i) => Rows.Texts("g")[i] == "c")];
        Close.Relative(expected, loaded.Predict(oneLevel.With("g", oneLevel.Texts("g"))), 1e-12);
        Scorer<Record> scorer = loaded.CreateScorer<Record>();
        Close.Relative(expected, oneLevel.Rows.Select(row => scorer.Predict(new("c", row.Number("x"), row.Number("z"), row.Number("flag")))), 1e-12);
    }

    [Theory]
    [InlineData("factor(g, levels = c('lo', 'mid', 'hi', 'top', 'far'), labels = c('s', 's', 'L', 'L', 'XL'))", "g")]
    [InlineData("relevel(factor(g, c('top', 'lo', 'mid', 'hi', 'far'), c('L', 's', 's', 'L', 'XL')), 's')", "g")]
    [InlineData("factor(x, levels = 1:5, labels = c('s', 's', 'L', 'L', 'XL'))", "x")]
    public void AnUnseenLevelIsPredictedIfItsLabelWasSeen(string term, string column)
    {
        Dataset data = Dataset.Empty.With("g", ["lo", "mid", "hi", "hi"]).With("x", [1, 2, 3, 3]).With("y", [1, 3, 6, 8]);
        GlmFit fresh = Glm.FromFormula($"y ~ {term}", data, Family.Poisson()).Fit();
        using var file = new MemoryStream();
        fresh.Save(file);
        file.Position = 0;
        foreach (GlmFit fit in new[] { fresh, GlmFit.Load(file) })
        {
            Close.Relative([7, 2], fit.Predict(Dataset.Empty.With("g", ["top", "lo"]).With("x", [4, 1])));
            Close.Relative(7, fit.CreateScorer<Record>().Predict(new("top", 4, 0, 0)));
            Close.Relative([5], fit.MarginalEffects(data, column).Select(effect => effect.Estimate));
            fit.Invoking(each => each.Predict(Dataset.Empty.With("g", ["far"]).With("x", [5]))).Should().Throw<UnseenLevelException>();
        }
    }

    [Fact]
    public void AMergedLevelStaysUnseenIfAnotherTermTellsItApart()
    {
        GlmFit fit = AfterFit.Of("count ~ factor(g, c('a', 'b', 'c', 'd'), c('s', 's', 'L', 'L')) + g:x", Family.Poisson());
        fit.Invoking(each => each.Predict(Dataset.Empty.With("g", ["d"]).With("x", [1]))).Should().Throw<UnseenLevelException>();
    }

    [Theory]
    [InlineData("factor(ifelse(x > 0, 2, 1), labels = c('n', 'p'))")]
    [InlineData("factor(x > 0, labels = c('n', 'p'))")]
    public void AChoiceIsNamedByLabels(string term) =>
        Match(AfterFit.Of($"count ~ {term}", Family.Poisson()), [.. AfterFit.Of("count ~ I(x > 0)", Family.Poisson()).Estimates()]);

    [Fact]
    public void AResponseIsReorderedAndRenamed()
    {
        GlmFit multinomial = AfterFit.Of("relevel(g, 'c') ~ x", Family.Multinomial());
        multinomial.Categories.Should().Equal("c", "a", "b");
        Match(multinomial, Glm.FromFormula("g ~ x", Rows.WithReference("g", "c"), Family.Multinomial()).Fit());

        GlmFit plain = AfterFit.Of("flag ~ x", Family.Binomial()), named = AfterFit.Of("factor(flag, labels = c('no', 'yes')) ~ x", Family.Binomial());
        Dataset successes = Rows.Where(row => row.Number("flag") == 1);
        named.Categories.Should().Equal("no", "yes");
        Close.Relative(plain.Assess(successes).Deviance, named.Assess(successes).Deviance);
        Match(AfterFit.Of("factor(flag, levels = 1:0) ~ x", Family.Binomial()), [.. plain.Estimates().Select(estimate => -estimate)]);
    }

    [Fact]
    public void EffectsTakeTheOrderAndTheLabels() =>
        AfterFit.Of("count ~ factor(g, c('c', 'a', 'b'), c('C', 'A', 'B'))", Family.Poisson()).MarginalEffects(Rows, "g")
            .Select(effect => effect.Name).Should().Equal("gA", "gB");

    [Theory]
    [InlineData("count ~ factor(g, levels = c('a', 'B', 'c'))", "the level 'b', which is not among")]
    [InlineData("factor(g, levels = c('a', 'c')) ~ x", "the level 'b', which is not among")]
    [InlineData("count ~ factor(g, levels = c('a', 'b', 'c', 'a'))", "'a' twice")]
    [InlineData("count ~ factor(g, labels = c('A', 'B'))", "2 labels for the 3 levels")]
    [InlineData("count ~ factor(g, labels = c('A', 'A', 'A'))", "only the level 'A'")]
    [InlineData("count ~ factor(g, levels = unique(g))", "not a list of constants")]
    [InlineData("count ~ factor(g, levels = 1:1e300)", "more than 5,000 levels")]
    [InlineData("count ~ factor(g, ordered = TRUE)", "ordered factor")]
    [InlineData("count ~ factor(g, exclude = 'a')", "exclude is not available")]
    [InlineData("count ~ relevel(g, 'd')", "no level 'd'")]
    [InlineData("count ~ relevel(g, 4)", "from 1 to 3")]
    [InlineData("count ~ relevel(flag, '1')", "factor(flag)")]
    [InlineData("count ~ log(relevel(g, 'b'))", "cannot stand here")]
    [InlineData("count ~ poly(x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, z)", "at most 20 variables")]
    [InlineData("count ~ poly(x, z, w, years, degree = 20)", "at least 10,625 coefficients")]
    [InlineData("cbind(poly(x, 2), z) ~ 1", "cannot be a response")]
    public void AMisuseIsNamed(string formula, string words) => Refused(() => Designs.Encode(formula, Rows), words);

    [Fact]
    public void TooManyPolynomialsAreRefusedBeforeAnyIsComputed()
    {
        // To compute one would be to find that there is no such column.
        string terms = string.Join(" + ", Enumerable.Range(1, 300).Select(k => $"poly(absent + {k}, 20)"));
        Refused(() => Designs.Bind($"y ~ {terms}"), "at least 6,000 coefficients");
    }

    [Fact]
    public void NamesOutOfAllProportionAreRefused() =>
        Refused(() => Designs.Encode($"y ~ poly(x, 15):poly(z, 15):I({string.Join('+', Enumerable.Repeat('x', 20_000))})"), "characters");

    public sealed record Record(string G, double X, double Z, double Flag);
}
