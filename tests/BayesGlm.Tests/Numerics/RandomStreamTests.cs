using BayesGlm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesGlm.Tests.Numerics;

public class RandomStreamTests
{
    private const int Count = 200_000;

    private readonly RandomStream random = new(seed: 1, index: 0);

    [Fact]
    public void Uniforms_are_uniform() => AssertFollows(x => x, _ => random.Uniform());

    [Fact]
    public void Normals_are_normal() => AssertFollows(x => Normal.CDF(0, 1, x), _ => random.Normal());

    [Fact]
    public void Exponentials_are_exponential() => AssertFollows(x => 1 - Math.Exp(-x), _ => random.Exponential());

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    [InlineData(1.01)]
    [InlineData(40)]
    public void Gammas_follow_their_shape(double shape) =>
        AssertFollows(x => SpecialFunctions.GammaLowerRegularized(shape, x), _ => random.Gamma(shape));

    [Fact]
    public void A_gamma_of_shape_zero_is_zero() => random.Gamma(0).Should().Be(0);

    [Fact]
    public void The_first_numbers_of_successive_streams_and_seeds_are_uniform()
    {
        AssertFollows(x => x, index => new RandomStream(1, index).Uniform());
        AssertFollows(x => x, seed => new RandomStream(seed, 0).Uniform());
    }

    [Fact]
    public void Neighbouring_streams_are_uncorrelated()
    {
        double[] first = [.. Enumerable.Range(0, Count).Select(index => new RandomStream(1, index).Uniform())];

        Close.Absolute(0, Correlation.Pearson(first[1..], first[..^1]), 4 / Math.Sqrt(Count));
    }

    [Fact]
    public void Exponentials_have_the_right_mean_and_far_tail()
    {
        var draws = new double[4_000_000];
        random.FillExponential(draws);

        double expected = draws.Length * Math.Exp(-9);
        Close.Absolute(expected, draws.Count(draw => draw > 9), 4 * Math.Sqrt(expected));
        Close.Absolute(1, draws.Average(), 4 / Math.Sqrt(draws.Length));
    }

    [Fact]
    public void Filling_in_pieces_gives_the_numbers_of_single_calls()
    {
        var filled = new double[5000];
        random.FillExponential(filled.AsSpan(..123));
        random.FillExponential(filled.AsSpan(123..));

        var again = new RandomStream(1, 0);
        filled.Should().Equal(filled.Select(_ => again.Exponential()));
    }

    [Fact]
    public void Numbered_exponentials_are_independent_and_the_same_in_any_pieces()
    {
        double[] whole = new double[1_000_000], other = new double[whole.Length], piece = new double[5000];
        ulong key = random.NextKey();
        RandomStream.FillExponential(key, 0, whole, new(0, 0));
        RandomStream.FillExponential(key, 123, piece, new(1, 1));
        RandomStream.FillExponential(random.NextKey(), 0, other, new(0, 0));

        piece.Should().Equal(whole[123..5123]);
        AssertFollows(x => 1 - Math.Exp(-x), place => whole[place]);
        double inTail = whole.Length * Math.Exp(-8);
        Close.Absolute(inTail, whole.Count(draw => draw > 8), 4 * Math.Sqrt(inTail));
        Close.Absolute(0, Correlation.Pearson(whole[1..], whole[..^1]), 4 / Math.Sqrt(whole.Length));
        Close.Absolute(0, Correlation.Pearson(whole, other), 4 / Math.Sqrt(whole.Length));
    }

    /// <summary>The Kolmogorov-Smirnov test at the 0.1% level.</summary>
    private static void AssertFollows(Func<double, double> distribution, Func<int, double> draw)
    {
        double distance = Enumerable.Range(0, Count).Select(draw).Order().Select((x, i) => Math.Abs(distribution(x) - (i + 0.5) / Count)).Max();
        distance.Should().BeInRange(0, 1.95 / Math.Sqrt(Count));
    }
}
