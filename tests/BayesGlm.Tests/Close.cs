using FluentAssertions.Execution;

namespace BayesGlm.Tests;

/// <summary>Assertions on floating-point numbers. NaN and the infinities equal only themselves.</summary>
internal static class Close
{
    /// <summary>Within a relative tolerance, which is absolute where the expected value is 0.</summary>
    public static void Relative(double expected, double actual, double tolerance = 1e-8) =>
        Absolute(expected, actual, expected == 0 ? tolerance : tolerance * Math.Abs(expected));

    public static void Relative(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-8) =>
        Each(expected, actual, (e, a) => Relative(e, a, tolerance));

    public static void Absolute(double expected, double actual, double tolerance)
    {
        if (double.IsFinite(expected) && !expected.Equals(actual))
        {
            actual.Should().BeApproximately(expected, tolerance);
        }
        else
        {
            actual.Should().Be(expected);
        }
    }

    public static void Absolute(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Each(expected, actual, (e, a) => Absolute(e, a, tolerance));

    private static void Each(IEnumerable<double> expected, IEnumerable<double> actual, Action<double, double> check)
    {
        double[] wanted = [.. expected], found = [.. actual];
        found.Should().HaveCount(wanted.Length);
        for (int i = 0; i < wanted.Length; i++)
        {
            using var element = new AssertionScope($"element {i}");
            check(wanted[i], found[i]);
        }
    }
}
