namespace BayesGlm.Tests;

/// <summary>Assertions on floating-point numbers. NaN and the infinities equal only themselves.</summary>
internal static class Close
{
    /// <summary>Within a relative tolerance, which is absolute where the expected value is 0.</summary>
    public static void Relative(double expected, double actual, double tolerance = 1e-8) =>
        Absolute(expected, actual, expected == 0 ? tolerance : tolerance * Math.Abs(expected));

    public static void Relative(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-8) =>
        Each(expected, actual, (e, a) => Relative(e, a, tolerance));

    public static void Absolute(double expected, double actual, double tolerance) =>
        Assert.True(
            expected.Equals(actual) || (double.IsFinite(expected) && Math.Abs(expected - actual) <= tolerance),
            $"Expected {expected:R} within {tolerance:G3}, but found {actual:R}.");

    public static void Absolute(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Each(expected, actual, (e, a) => Absolute(e, a, tolerance));

    private static void Each(IEnumerable<double> expected, IEnumerable<double> actual, Action<double, double> check)
    {
        double[] wanted = [.. expected], found = [.. actual];
        Assert.Equal(wanted.Length, found.Length);
        Assert.All(wanted.Zip(found), pair => check(pair.First, pair.Second));
    }
}
