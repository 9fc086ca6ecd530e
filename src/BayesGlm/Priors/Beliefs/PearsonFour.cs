namespace BayesGlm.Priors.Beliefs;

/// <summary>
/// The distribution of y when sinh y has Pearson's type IV, as the mean does under the variance 1 + μ².
/// Its density is in proportion to exp(skew × atan sinh y)/(cosh y)^power, which has to be integrated numerically.
/// </summary>
internal sealed class PearsonFour(double skew, double power)
{
    private readonly double peak = Math.Asinh(skew / power);

    private PeakedDensity FromPeak => new(LogDensity, 1 / Math.Sqrt(power));

    public TailAreas Areas(double y) => FromPeak.Areas(y - peak);

    public double Quantile(TailAreas areas) => peak + FromPeak.Quantile(areas);

    /// <summary>log cosh y less |y| − log 2.</summary>
    private static double LogCoshExcess(double y) => Special.Log1p(Math.Exp(-2 * Math.Abs(y)));

    /// <summary>
    /// Both terms are written as changes from the peak, which keep their digits however large the parameters are.
    /// </summary>
    private double LogDensity(double offset)
    {
        double half = offset / 2, middle = peak + half, y = peak + offset;
        if (Math.Abs(offset) < 1)
        {
            double growth = (2 * Math.Sinh(half) * Math.Sinh(half)) + (Math.Tanh(peak) * Math.Sinh(offset));
            return (2 * skew * Math.Atan(Math.Sinh(half) / Math.Cosh(middle))) - (power * Special.Log1p(growth));
        }

        // The same quotient of sinh and cosh, either of which may overflow here.
        double exponent = Math.Abs(half) - Math.Abs(middle) - LogCoshExcess(middle);
        double quotient = -Special.Expm1(-Math.Abs(offset)) * Math.Exp(exponent);
        double logGrowth = Math.Abs(y) - Math.Abs(peak) + LogCoshExcess(y) - LogCoshExcess(peak);
        return (2 * skew * Math.Sign(offset) * Math.Atan(quotient)) - (power * logGrowth);
    }
}
