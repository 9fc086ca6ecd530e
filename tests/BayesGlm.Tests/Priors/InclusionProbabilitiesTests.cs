using System.Numerics;
using BayesGlm.Priors;

namespace BayesGlm.Tests.Priors;

public sealed class InclusionProbabilitiesTests
{
    // The expected values come from Newton's identities in arithmetic of 2,500 digits.
    [Theory]
    [InlineData(601, 2, 0.856664573761921, 0.928332286880961, 0.999761505114413)]
    [InlineData(1000, 500, 0.0040107909019263, 0.668885383842777, 0.801699888717533)]
    [InlineData(1_000_000, 500_000, 1.20095786748767e-09, 0.000600119176258327, 0.00119951969630494)]
    public void DistinctSizesKeepTheirDigitsAtHighRank(int patterns, int middle, double ofFirst, double ofMiddle, double ofLast)
    {
        double[] weights = InclusionProbabilities.Of([.. Enumerable.Range(1, patterns).Select(size => (double)size)], 600);

        Close.Relative([ofFirst, ofMiddle, ofLast], [weights[0], weights[middle - 1], weights[^1]], 1e-12);
    }

    [Fact]
    public void AMillionPatternsOfVeryUnequalSizesKeepTheirDigits()
    {
        double[] weights = InclusionProbabilities.Of([.. Enumerable.Repeat(1.0, 999_000), .. Enumerable.Repeat(1e3, 990), .. Enumerable.Repeat(1e6, 10)], 600);

        Close.Relative([0.000339369008194665, 0.253535025642917, 0.997068542704222], [weights[0], weights[999_000], weights[^1]], 1e-10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(14)]
    [InlineData(60)]
    public void WeightsAreTheSharesOfAllSubsets(double logRange)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            double[] sizes = [0, .. Enumerable.Range(0, random.Next(1, 9)).Select(_ => Math.Exp(logRange * random.NextDouble()))];
            int rank = random.Next(1, sizes.Length);
            int[] subsets = [.. Enumerable.Range(0, 1 << sizes.Length).Where(set => BitOperations.PopCount((uint)set) == rank)];
            double Product(int set) => sizes.Where((_, j) => (set >> j & 1) == 1).Aggregate((a, b) => a * b);

            var expected = sizes.Select((_, j) => subsets.Where(set => (set >> j & 1) == 1).Sum(Product) / subsets.Sum(Product));

            Close.Relative(expected, InclusionProbabilities.Of(sizes, rank), 1e-12);
        }
    }
}
