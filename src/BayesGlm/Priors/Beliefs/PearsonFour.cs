using BayesGlm.Numerics;
using MathNet.Numerics;

namespace BayesGlm.Priors;

/// <summary>
/// The distribution of y when sinh y has Pearson's type IV, as the mean does under the variance 1 + μ².
/// Its density is in proportion to exp(skew × atan sinh y)/(cosh y)^power, which has to be integrated numerically.
/// </summary>
internal sealed class PearsonFour(double skew, double power)
{
    private readonly double peak = Math.Asinh(skew / power), spread = 1 / Math.Min(power, Math.Sqrt(power));

    public TailAreas Areas(double y)
    {
        double whole = Beyond(peak, -1) + Beyond(peak, 1);
        return y < peak ? TailAreas.FromLower(Beyond(y, -1) / whole) : TailAreas.FromUpper(Beyond(y, 1) / whole);
    }

    public double Quantile(TailAreas areas) => areas.Lower == 0 || areas.Upper == 0
        ? (areas.Lower - areas.Upper) * double.PositiveInfinity
        : RisingRoot.Find(y => areas.Lower < areas.Upper ? Areas(y).Lower / areas.Lower - 1 : 1 - Areas(y).Upper / areas.Upper, peak, spread);

    private double Beyond(double start, int direction)
    {
        double top = LogDensity(peak);
        double Density(double y) => Math.Exp(LogDensity(y) - top);
        return Integrate.DoubleExponential(
            w => w < 1 ? Density(start + direction * spread * w / (1 - w)) / ((1 - w) * (1 - w)) : 0, 0, 1, 1e-14 * Density(start));
    }

    private double LogDensity(double y) =>
        skew * Math.Atan(Math.Sinh(y)) - power * (Math.Abs(y) + Special.Log1p(Special.Expm1(-2 * Math.Abs(y)) / 2));
}
