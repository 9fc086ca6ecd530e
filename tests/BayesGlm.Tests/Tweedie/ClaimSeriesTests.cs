using BayesGlm.Families;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Tweedie;

public class ClaimSeriesTests
{
    private static readonly ClaimSeries.Kernel[] Widths = [ClaimSeries.Sum<Lanes128>, ClaimSeries.Sum<Lanes256>, ClaimSeries.Sum<Lanes512>];

    [Fact]
    public void Every_width_has_the_value_and_derivatives_of_the_sum_in_sixty_digits()
    {
        Dataset table = Dataset.ReadCsv(Repository.TestFile("Tweedie/Fixtures/series.csv"));
        string[] columns = [.. table.ColumnNames.Skip(2)];
        foreach (var power in table.Rows.GroupBy(row => row.Number("theta")))
        {
            foreach (ClaimSeries.Kernel sum in Widths)
            {
                double[] results = new double[ClaimSeries.Rows * power.Count()];
                sum(power.Key, [.. power.Select(row => row.Number("v"))], results);
                foreach (((int k, string column), (int i, DatasetRow row)) in columns.Index().SelectMany(_ => power.Index(), ValueTuple.Create))
                {
                    // Second derivatives are variances less their leading terms, which grow with the claims and their shape.
                    double expected = row.Number(column), tolerance = k < ClaimSeries.VV ? 1e-10 : 1e-7;
                    results[(k * power.Count()) + i].Should().BeApproximately(
                        expected, tolerance * Math.Max(Math.Abs(expected), 1), $"{column} at θ = {power.Key}, v = {row.Number("v")}");
                }
            }
        }
    }

    [Theory]
    [InlineData(1.001)]
    [InlineData(1.05)]
    [InlineData(1.5)]
    [InlineData(1.9)]
    [InlineData(1.999)]
    public void Every_width_agrees_with_the_plain_density_whatever_shares_a_vector(double power)
    {
        // Up to 10⁸ claims, beyond which the plain density loses digits.
        var random = new Random(1);
        double[] v = [.. Enumerable.Range(0, 203).Select(i => i % 5 == 0 ? double.NegativeInfinity : Math.Log(2 - power) - 14 + (32 * random.NextDouble()))];
        double[] plain = Array.ConvertAll(v, each => double.IsFinite(each) ? new CompoundPoissonLaw(power).LogPeak(1, Math.Exp(each), 0) : 0);
        foreach (ClaimSeries.Kernel sum in Widths)
        {
            double[] results = new double[ClaimSeries.Rows * v.Length];
            sum(TweediePower.Logit(power), v, results);
            plain.Zip(results, (expected, actual) => Math.Abs(actual - expected) / Math.Max(Math.Abs(expected), 1)).Max().Should().BeLessThan(1e-10);
        }
    }
}
