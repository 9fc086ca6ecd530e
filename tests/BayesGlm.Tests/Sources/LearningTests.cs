using BayesGlm.Design;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Model;
using BayesGlm.Model.Learning;
using FluentAssertions.Execution;
using static BayesGlm.Tests.Sources.LearningData;

namespace BayesGlm.Tests.Sources;

/// <summary>The model that is learnt from a source is the one that all its rows give in memory.</summary>
public class LearningTests
{
    [Theory]
    [InlineData("y ~ x + f * g + flag", "normal", "")]
    [InlineData("y ~ x + f + factor(dose)", "normal", "precision")]
    [InlineData("y ~ . - day - room - kind", "gamma", "frequency")]
    [InlineData("y ~ scale(x) + scale(z, center = FALSE) + scale(size * 0.1234567890123456789e3)", "normal", "")]
    [InlineData("scale(y) ~ poly(x, 4) + poly(z, age, degree = 2)", "normal", "frequency")]
    [InlineData("y ~ ns(scale(log(x)), 4) + bs(z, df = 5, Boundary.knots = c(0, 2)) + ns(age, 3)", "normal", "")]
    [InlineData("y ~ cut(x, 30) + cut(z, quantile(z), include.lowest = TRUE)", "normal", "precision")]
    [InlineData("y ~ x + lump(f, 9) + lump(age, 10) + scale(lump(f, 9) == 'Other')", "normal", "")]
    [InlineData("y ~ x + lump(f, 12) + lump(factor(dose), 3) + lump(day, 5)", "normal", "frequency")]
    [InlineData("y ~ x + interaction(g, dose) + ifelse(age > 58, f, 'young')", "normal", "frequency")]
    [InlineData("y ~ x + relevel(f, 'rare') + relevel(factor(dose), '7') + factor(g, labels = 'L')", "normal", "")]
    [InlineData("y ~ ifelse(is.na(x), 0, scale(x)) + is.na(x) + I(f %in% c('rare', 'a'))", "normal", "")]
    [InlineData("y ~ day.days + factor(round(z)) + ns(day.days, 2)", "normal", "")]
    [InlineData("y ~ factor(day) + factor(school) + lump(school, 5)", "normal", "clusters")]
    [InlineData("size ~ s(z) + s(age, k = 5, by = g)", "normal", "")]
    [InlineData("y ~ s(log(x), k = 6) + s(z, bs = 'cc', k = 5, knots = c(0, 2)) + s(age, by = size)", "normal", "frequency")]
    [InlineData("y ~ te(x, scale(z), k = 4) + f", "normal", "precision")]
    [InlineData("y ~ x + (1 + scale(x) | school) + (0 + poly(z, 2) | rater)", "normal", "frequency")]
    [InlineData("y ~ x + (1 | school/room) + (1 + g | rater) + (1 | lump(f, 9)) + (1 | cut(age, 4))", "normal", "")]
    [InlineData("y ~ (1 + late | school)", "normal", "")]
    [InlineData("y ~ (1 + four + twin | rater)", "normal", "")]
    [InlineData("y ~ (1 | room) + (1 + z | room:g)", "normal", "")]
    [InlineData("y ~ z + (1 | school)", "normal", "clusters")]
    [InlineData("y ~ scale(z) + g", "normal", "spread")]
    [InlineData("count ~ x + f + offset(scale(size))", "inflated", "exposure")]
    [InlineData("cbind(count, other) ~ s(x, k = 4) + f", "binomial", "")]
    [InlineData("factor(seldom) ~ x", "binomial", "")]
    [InlineData("seldom ~ x", "tweedie", "")]
    [InlineData("I(-seldom) ~ x", "quadratic", "")]
    [InlineData("grade ~ x", "ordinal", "frequency")]
    [InlineData("cut(y, 3) ~ x", "ordinal", "")]
    [InlineData("cbind(count, seldom, other) ~ x", "ordinal", "")]
    [InlineData("kind ~ x", "multinomial", "frequency")]
    [InlineData("kind ~ x", "multinomial", "precision")]
    [InlineData("factor(grade) ~ x", "multinomial", "frequency")]
    public void The_model_is_that_of_all_the_rows(string formula, string family, string options)
    {
        ModelSpecification expected = LikelihoodBuilder.FromFormula(formula, Table, FamilyOf(family), OptionsOf(options)).Model;
        foreach ((int batchRows, int parts) in new[] { (7, 1), (64, 4), (1000, 1) })
        {
            using var scope = new AssertionScope($"batches of {batchRows}");
            LearntModel learnt = Learn(SourceOf(Table, batchRows, parts), formula, FamilyOf(family), OptionsOf(options));
            ShouldEqual(expected, learnt.Model);
            learnt.SampleRows.Should().BeInAscendingOrder().And.OnlyHaveUniqueItems();
        }
    }

    [Fact]
    public void A_batch_may_be_a_single_row()
    {
        const string Formula = "y ~ poly(x, 3) + scale(z) + s(age, k = 4) + lump(f, 3)";
        Dataset data = Table.Where(row => row.Index < 60);
        ShouldEqual(
            LikelihoodBuilder.FromFormula(Formula, data, Family.Normal(), new()).Model,
            Learn(SourceOf(data, 1), Formula, Family.Normal(), new()).Model);
    }

    [Fact]
    public void The_sample_is_small_and_the_same_however_the_rows_are_divided()
    {
        long[] Sample(int batchRows, int parts) =>
            Learn(SourceOf(Table, batchRows, parts), "y ~ ns(x, 3) + f + (1 | school)", Family.Normal(), new()).SampleRows;
        Sample(7, 5).Should().Equal(Sample(1000, 1)).And.HaveCountLessThan(90);
    }

    [Fact]
    public void The_sample_has_each_pair_of_groups_that_meet()
    {
        const string Formula = "size ~ (1 | school) + (1 | rater)";
        static IEnumerable<(int, int)> Pairs(Likelihood rows, int first, int second) =>
            rows.Data.Groups[first].Levels.Zip(rows.Data.Groups[second].Levels).Distinct().Order();
        LearntModel learnt = Learn(SourceOf(Table, 64), Formula, Family.Normal(), new());
        Likelihood sample = LikelihoodBuilder.ForRows(learnt.Model, Table.Take([.. learnt.SampleRows.Select(row => (int)row)]));
        Pairs(sample, 0, 1).Should().Equal(Pairs(LikelihoodBuilder.ForRows(learnt.Model, Table), 0, 1));
        EliminationOrder.Of(sample.Data.Groups).Crossed.Should().ContainSingle();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(10_000)]
    public void Pivots_find_every_order_statistic_exactly(int pivots)
    {
        var random = new Random(pivots);
        double[] values = [.. Enumerable.Range(0, 500).Select(k => k % 3 == 0 ? random.Next(-2, 3) : random.NextDouble() - 0.5)];
        long[] ranks = [.. Enumerable.Range(1, values.Length)];
        PivotSelection.Of(FittedValues.Of(new([values])), ranks, pivots).Should().Equal(values.Order());
    }

    [Fact]
    public void A_sketch_does_not_depend_on_the_order_or_division_of_the_values()
    {
        var random = new Random(2);
        double[] values = [.. Enumerable.Range(0, 20_000).Select(_ => Math.Round(random.NextDouble(), 4))];
        var sketch = DistinctSketch.OfAll(0, 300);
        double[] Over(IEnumerable<double> some) => sketch.Over(some.Chunk(70).Select(chunk => new ValueBatch([chunk])));
        double[] whole = sketch.Of(new([values]));

        whole.Length.Should().BeInRange(300, 302);
        (whole[0], whole[^1]).Should().Be((values.Min(), values.Max()));
        Over(values.Order()).Should().Equal(whole);
        Over(values.OrderDescending()).Should().Equal(whole);
        sketch.Merge(Over(values[..900]), Over(values[900..])).Should().Equal(whole);
    }

    [Fact]
    public void Beyond_the_cap_only_the_knots_of_a_smooth_are_approximate()
    {
        const int Many = SourceValues.MostDistinct + 200_000;
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, Many).Select(_ => random.NextDouble())];
        Dataset data = Dataset.Empty.With("x", x).With("y", x);
        var learnt = Learn(SourceOf(data, 65_536), "y ~ s(x, k = 3) + I(x > 0.5):ns(x, 2)", Family.Normal(), new());
        Dictionary<string, double[]> constants = learnt.Model.Encoding.State.Constants;

        Array.Sort(x);
        double median = (x[(Many / 2) - 1] + x[Many / 2]) / 2;
        constants["ns(x, 2)"].Should().Equal(x[0], x[^1], median);
        (constants["s(x, k = 3)"][0], constants["s(x, k = 3)"][2]).Should().Be((x[0], x[^1]));
        constants["s(x, k = 3)"][1].Should().BeApproximately(median, 0.001).And.NotBe(median);
    }

    private static void ShouldEqual(ModelSpecification expected, ModelSpecification actual)
    {
        actual.Family.ToString().Should().Be(expected.Family.ToString());
        actual.Family.Definition.Variance.MeanRange.Should().Be(expected.Family.Definition.Variance.MeanRange);
        actual.Categories.Should().Equal(expected.Categories);
        actual.Ranges.Should().Equal(expected.Ranges);
        actual.CoefficientNames().Should().Equal(expected.CoefficientNames());
        actual.Groups.Select(group => group.Levels.Names).Should()
            .BeEquivalentTo(expected.Groups.Select(group => group.Levels.Names), options => options.WithStrictOrdering());
        FittedRanges.EncodingsOf(actual).Should().HaveSameCount(FittedRanges.EncodingsOf(expected));
        foreach ((DesignEncoding own, DesignEncoding wanted) in FittedRanges.EncodingsOf(actual).Zip(FittedRanges.EncodingsOf(expected)))
        {
            own.ColumnNames.Should().Equal(wanted.ColumnNames);
            Spelt(own.State).Should().Equal(Spelt(wanted.State));
            foreach ((string call, double[] constants) in wanted.State.Constants)
            {
                foreach ((double found, double constant) in own.State.Constants[call].Zip(constants))
                {
                    found.Should().BeApproximately(constant, 1e-13 * Math.Max(1, Math.Abs(constant)), call);
                }
            }
        }
    }

    private static IEnumerable<string> Spelt(EncodingState state) =>
    [
        .. state.Inputs.Concat(state.ResponseInputs).Select(input => $"{input.Name} {input.Kind} {string.Join('|', input.Levels ?? [])}"),
        .. state.ComputedLevels.Select(levels => $"{levels.Key} {string.Join('|', levels.Value)}"),
        .. state.Constants.Select(constants => $"{constants.Key} {constants.Value.Length}"),
        .. state.DotColumns,
        .. state.Thresholds,
    ];
}
