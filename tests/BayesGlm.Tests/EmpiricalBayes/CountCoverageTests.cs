using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Many multinomial and negative binomial units, drawn from the model with their true means kept.</summary>
public class CountCoverageTests
{
    private const int Units = 3000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Intervals_hold_the_true_means_at_their_level_on_any_number_of_threads(bool hasCategories)
    {
        (Glm model, Dataset data, double[] truths) = hasCategories ? Categories(new(1), Units) : Counts(new(1), Units, Family.NegativeBinomial(4));

        EmpiricalBayesFit fit = model.FitEmpiricalBayes();

        Close.Absolute(3, fit.PriorPrecision, 3 * fit.PriorPrecisionStandardError);
        Close.Absolute(0.9, Coverage(fit.Rows, truths), 3 * Math.Sqrt(0.09 / Units));
        Close.Absolute(0.9, Coverage(fit.PredictUnits(data), truths), 3 * Math.Sqrt(0.09 / Units));
        model.FitEmpiricalBayes(new() { Threads = 1 }).Rows.Select(unit => unit.Variance).Should().Equal(fit.Rows.Select(unit => unit.Variance));
    }

    internal static double Coverage(IEnumerable<ShrunkUnit> units, double[] truths) =>
        units.Zip(truths, (unit, truth) => unit.Interval(0.9) is var (lower, upper) && lower <= truth && truth <= upper ? 1.0 : 0).Average();

    internal static (Glm Model, Dataset Data, double[] Truths) Categories(Random random, int units)
    {
        Dataset data = Predictors(random, units);
        double[][] truths = [.. data.Rows.Select(row =>
        {
            double[] odds = [1, Math.Exp(row.Number("x")), row.Text("zone") == "b" ? 2 : 0.5];
            return Dirichlet.Sample(random, [.. odds.Select(each => 3 * each / odds.Sum())]);
        })];
        int[][] counts = [.. truths.Select(shares => Multinomial.Sample(random, shares, random.Next(1, 30)))];
        data = Enumerable.Range(0, 3).Aggregate(data, (columns, h) => columns.With($"y{h}", counts.Select(row => row[h])));
        return (Glm.FromFormula("cbind(y0, y1, y2) ~ x + zone", data, Family.Multinomial()), data, [.. truths.SelectMany(shares => shares)]);
    }

    internal static (Glm Model, Dataset Data, double[] Truths) Counts(Random random, int units, Family family)
    {
        Dataset data = Predictors(random, units);
        double[] truths = [.. data.Numbers("x").Select(x => 4 * Gamma.Sample(random, 3 * Math.Exp(1 + x), 1) / Gamma.Sample(random, (3 * 4) + 1, 1))];
        data = data.With("y", [.. truths.Select(mean => Poisson.Sample(random, Gamma.Sample(random, 4, 4 / mean)))]);
        return (Glm.FromFormula("y ~ x + zone", data, family), data, truths);
    }

    private static Dataset Predictors(Random random, int units) =>
        Dataset.Empty.With("x", Normal.Samples(random, 0, 0.7).Take(units).ToArray()).With("zone", Enumerable.Range(0, units).Select(i => "abc"[i % 3].ToString()));
}
