using BayesGlm.Numerics;

namespace BayesGlm.Tests.Numerics;

public class SortedValuesTests
{
    [Theory]
    [InlineData(50)]
    [InlineData(20_003)]
    public void Distinct_values_and_a_summary_are_those_of_plain_code(int count)
    {
        var random = new Random(1);
        double Next(int row) => row % 7 == 0 ? random.Next(-3, 3) : (random.NextDouble() - 0.4) * Math.Pow(10, random.Next(-200, 3));
        double[] values = [-0.0, .. Enumerable.Range(0, count).Select(Next)];

        var summary = ColumnSummary.Of(values);

        SortedValues.Distinct(values).Should().Equal(values.Distinct().Order());
        Close.Relative([values.Average(), values.Average(value => Math.Abs(value - summary.Mean))], [summary.Mean, summary.Spread], 1e-11);
    }
}
