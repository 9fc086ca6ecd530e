using System.Globalization;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Numerics;

public class LaneMathTests
{
    private const double Ulp = 2.220446049250313e-16;
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Awkward =
    [
        0, 1, 0.5, 2, Math.Sqrt(2), 1e-17, 1e-300, 1e-310, double.Epsilon, 709.78, 709.79, 745, 746, 1e300, double.MaxValue, Infinity, double.NaN,
    ];

    [Fact]
    public void Exp_matches_the_runtime() => HoldTo(Math.Exp, "Exp", [.. Everywhere(), .. Between(-750, 750)], ulps: 2);

    [Fact]
    public void ExpOfMinusAbs_matches_the_runtime() => HoldTo(x => Math.Exp(-Math.Abs(x)), "ExpOfMinusAbs", [.. Everywhere(), .. Between(-750, 750)], ulps: 2);

    [Fact]
    public void Log_matches_the_runtime() => HoldTo(Math.Log, "Log", Everywhere(), ulps: 2);

    [Fact]
    public void Atan_matches_the_runtime() => HoldTo(Math.Atan, "Atan", Everywhere(), ulps: 2);

    [Fact]
    public void Log1p_matches_a_plain_version() => HoldTo(PlainLog1p, "Log1p", Everywhere(), ulps: 3);

    [Fact]
    public void Log1pOfUnit_matches_a_plain_version() =>
        HoldTo(PlainLog1p, "Log1pOfUnit", [.. Everywhere().Where(x => x is >= 0 and <= 1)], ulps: 3);

    [Theory]
    [InlineData("Expm1", 2)]
    [InlineData("Log1pMinusX", 3)]
    [InlineData("Erfcx", 4)]
    public void Matches_values_of_sixty_digits(string function, double ulps)
    {
        var exact = File.ReadLines(Repository.TestFile("Numerics/Fixtures/lane-math.csv"))
            .Select(line => line.Split(','))
            .Where(cells => cells[0] == function)
            .ToDictionary(cells => double.Parse(cells[1], CultureInfo.InvariantCulture), cells => double.Parse(cells[2], CultureInfo.InvariantCulture));
        HoldTo(x => exact[x], function, [.. exact.Keys], ulps);
    }

    [Theory]
    [InlineData("Expm1", 0, 0)]
    [InlineData("Expm1", -Infinity, -1)]
    [InlineData("Expm1", 709.79, Infinity)]
    [InlineData("Expm1", Infinity, Infinity)]
    [InlineData("Expm1", double.NaN, double.NaN)]
    [InlineData("Log1pMinusX", 0, 0)]
    [InlineData("Log1pMinusX", -1, -Infinity)]
    [InlineData("Log1pMinusX", -1.5, double.NaN)]
    [InlineData("Log1pMinusX", double.NaN, double.NaN)]
    [InlineData("Erfcx", 0, 1)]
    [InlineData("Erfcx", Infinity, 0)]
    [InlineData("Erfcx", double.NaN, double.NaN)]
    public void Reaches_its_limits(string function, double x, double expected) => HoldTo(_ => expected, function, [x], ulps: 1);

    // Kahan's: the ratio undoes the rounding of 1 + x.
    private static double PlainLog1p(double x) => 1 + x == 1 || x == Infinity ? x : x < -1 ? double.NaN : Math.Log(1 + x) * (x / (1 + x - 1));

    private static double[] Everywhere()
    {
        double[] sizes = [.. Awkward, .. Between(0, 1), .. Between(1, 4), .. Between(-40, 40).Select(Math.Exp), .. Between(-744, 709).Select(Math.Exp)];
        return [.. sizes, .. sizes.Select(x => -x)];
    }

    private static IEnumerable<double> Between(double low, double high)
    {
        var random = new Random(1);
        return Enumerable.Range(0, 2000).Select(_ => low + ((high - low) * random.NextDouble()));
    }

    private static void HoldTo(Func<double, double> plain, string function, double[] points, double ulps)
    {
        points.Should().NotBeEmpty();
        foreach (double[] values in new[] { Apply<Lanes128>(function, points), Apply<Lanes256>(function, points), Apply<Lanes512>(function, points) })
        {
            for (int i = 0; i < points.Length; i++)
            {
                double expected = plain(points[i]);
                Close.Absolute(expected, values[i], (ulps * Ulp * Math.Abs(expected)) + double.Epsilon);
            }
        }
    }

    private static double[] Apply<T>(string function, double[] points)
        where T : struct, ILanes<T>
    {
        var values = new double[Lanes.Pad(points.Length)];
        points.CopyTo(values, 0);
        for (int i = 0; i < values.Length; i += T.Count)
        {
            T x = T.Load(values, i);
            T result = function switch
            {
                "Exp" => LaneMath.Exp(x),
                "ExpOfMinusAbs" => LaneMath.ExpOfMinusAbs(x),
                "Expm1" => LaneMath.Expm1(x),
                "Log" => LaneMath.Log(x),
                "Log1p" => LaneMath.Log1p(x),
                "Log1pOfUnit" => LaneMath.Log1pOfUnit(x),
                "Log1pMinusX" => LaneMath.Log1pMinusX(x, x + 1),
                "Erfcx" => LaneMath.Erfcx(x),
                "Atan" => LaneMath.Atan(x),
                _ => throw new ArgumentOutOfRangeException(nameof(function)),
            };
            result.Store(values, i);
        }

        return values;
    }
}
