using System.Globalization;

namespace BayesGlm.Tests.Papers;

/// <summary>Compares with numbers as a paper prints them.</summary>
internal static class Printed
{
    /// <summary>Each value is within half a unit of the last printed digit. The printed numbers are separated by spaces.</summary>
    public static void Agrees(string printed, params IEnumerable<double> values)
    {
        string[] numbers = printed.Split(' ');
        double[] found = [.. values];
        found.Length.Should().Be(numbers.Length);
        foreach ((string number, double value) in numbers.Zip(found))
        {
            int decimals = number.Split('.').ElementAtOrDefault(1)?.Length ?? 0;
            Close.Absolute(double.Parse(number, CultureInfo.InvariantCulture), value, 0.5000001 * Math.Pow(10, -decimals));
        }
    }
}
