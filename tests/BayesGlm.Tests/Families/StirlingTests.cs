using BayesGlm.Families.Curves;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Families;

public class StirlingTests
{
    /// <summary>From the log gamma, digamma and trigamma functions to sixty digits, by mpmath.</summary>
    [Theory]
    [InlineData(1e-200, 229.3395707661999, -0.5, 0.5)]
    [InlineData(1e-8, 8.2914020272061609, -0.49999982156534904, 0.49999999000000016)]
    [InlineData(0.3, 0.23606490074821559, -0.1895654253622591, 0.30208280914969575)]
    [InlineData(2.5, 0.033162873519936287, -0.032835228072279695, 0.064735975626467906)]
    [InlineData(9.999, 0.0083313960204663429, -0.0083258702089827206, 0.016635225116738926)]
    [InlineData(10.5, 0.0079341145643140205, -0.007929340090808774, 0.015844405518722336)]
    public void The_error_and_its_derivatives_are_exact_at_every_width(double x, double value, double slope, double secondDerivative) =>
        new[] { At<Lanes128>(x), At<Lanes256>(x), At<Lanes512>(x) }.Should().AllSatisfy(error =>
            Close.Absolute([value, slope, secondDerivative], error, 5e-15 * Math.Max(value, 1)));

    private static double[] At<T>(double x)
        where T : struct, ILanes<T>
    {
        Jet<T> error = Stirling.Error<T>(x);
        return [T.Sum(error.Value) / T.Count, T.Sum(error.Slope) / T.Count, T.Sum(error.SecondDerivative) / T.Count];
    }
}
