using BayesGlm.Families.Densities;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Families;

public class RiseOfCountsTests
{
    /// <summary>Whole counts in the table and past its end, with one that is not whole among them.</summary>
    private static readonly double[] Counts = [.. Enumerable.Range(0, 400).Select(i => i == 77 ? 2.5 : i * 7 % 300)];

    [Theory]
    [InlineData(0.02)]
    [InlineData(3)]
    [InlineData(140)]
    public void Every_width_gives_the_log_gamma_terms(double size)
    {
        Check(new RiseOfCounts<Lanes128>(), size);
        Check(new RiseOfCounts<Lanes256>(), size);
        Check(new RiseOfCounts<Lanes512>(), size);
    }

    private static void Check<T>(RiseOfCounts<T> rise, double size)
        where T : struct, ILanes<T>
    {
        static double Remainder(double x) => Special.StirlingError(x) - (Math.Log(x) / 2);
        static double Plain(double logSize, double count) => Remainder(Math.Exp(logSize) + count) - Remainder(Math.Exp(logSize));
        double log = Math.Log(size);
        double[] values = new double[Counts.Length], scores = new double[Counts.Length], curvatures = new double[Counts.Length];

        // A table for another size must not be used again.
        rise.Sum(2 * size, Counts, null);
        rise.Add(size, Counts, values, scores, curvatures);

        Close.Absolute(Counts.Select(count => Plain(log, count)), values, 1e-13);
        Close.Absolute(Counts.Select(count => Differences.Slope(at => Plain(at, count), log)), scores, 1e-8);
        Close.Absolute(Counts.Select(count => -Differences.SecondDerivative(at => Plain(at, count), log)), curvatures, 1e-6);
        Close.Relative(3 * values.Sum(), rise.Sum(size, [.. Counts.Select(count => 3 * count)], [.. Counts.Select(_ => 3.0)]), 1e-13);
    }
}
