using BayesGlm.Families.Densities;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Families;

public class CountDevianceTests
{
    [Theory]
    [InlineData(0.7, 3, 2)]
    [InlineData(-0.2, 1, 1)]
    [InlineData(-800, 2, 1)]
    [InlineData(-730, 2, 1e30)]
    [InlineData(-400, 2, 1e-150)]
    [InlineData(400, 1e-200, 1)]
    public void A_Poisson_deviance_keeps_its_digits_where_the_mean_or_its_ratio_to_the_count_has_none(double logRate, double count, double exposure)
    {
        double expected = (count * (Math.Log(count / exposure) - logRate - 1)) + (exposure * Math.Exp(logRate));

        double[] halves = [Half<Lanes128>(logRate, count, exposure), Half<Lanes256>(logRate, count, exposure), Half<Lanes512>(logRate, count, exposure)];

        Close.Relative([expected, expected, expected], halves, 1e-13);
    }

    private static double Half<T>(T logRate, T count, T exposure)
        where T : struct, ILanes<T> => T.Sum(default(PoissonFormula).HalfDeviance(logRate, LaneMath.Exp(logRate), count, exposure)) / T.Count;
}
