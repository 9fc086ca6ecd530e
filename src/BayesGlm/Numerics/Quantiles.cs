using MathNet.Numerics;

namespace BayesGlm.Numerics;

/// <summary>
/// Quantiles that hold in the far tails and for extreme shapes, where Math.NET's do not.
/// The <c>Upper</c> forms take the probability above the point. Invalid arguments give NaN.
/// </summary>
internal static class Quantiles
{
    /// <summary>
    /// The log of the largest double, and a little more than minus the log of the smallest normal one.
    /// </summary>
    private const double LogRange = 709;

    public static double Normal(double p) =>
        p is >= 0 and <= 1 ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p) : double.NaN;

    public static double NormalUpper(double p) => -Normal(p);

    /// <summary>Student's t; infinite degrees of freedom give the normal.</summary>
    public static double Student(double p, double df)
    {
        if (double.IsPositiveInfinity(df))
        {
            return Normal(p);
        }

        // t²/df is the odds of a beta(1/2, df/2) variable.
        double logOdds = BetaLogit(TailAreas.FromUpper(2 * Math.Min(p, 1 - p)), 0.5, df / 2);
        return Math.CopySign(Math.Sqrt(df) * Math.Exp(logOdds / 2), p - 0.5);
    }

    public static double StudentUpper(double p, double df) => -Student(p, df);

    public static double Beta(double p, double a, double b) =>
        Special.Logistic(BetaLogit(TailAreas.FromLower(p), a, b));

    public static double BetaUpper(double p, double a, double b) =>
        Special.Logistic(BetaLogit(TailAreas.FromUpper(p), a, b));

    /// <summary>The log of a gamma quantile; −∞ where the quantile underflows.</summary>
    public static double GammaLog(TailAreas target, double shape) =>
        Solve(target, Math.Log(shape), u =>
        {
            double x = Math.Exp(u);
            return (IncompleteIntegrals.Gamma(x, shape), IncompleteIntegrals.LogScaleGammaDensity(x, shape));
        });

    /// <summary>The logit of a beta quantile, which tells apart quantiles that round to 1.</summary>
    public static double BetaLogit(TailAreas target, double a, double b) =>
        Solve(target, Math.Log(a) - Math.Log(b), u =>
        {
            double x = Special.Logistic(u), y = Special.Logistic(-u);
            return (IncompleteIntegrals.Beta(x, y, a, b), IncompleteIntegrals.LogitScaleBetaDensity(x, y, a, b));
        });

    /// <summary>
    /// Newton's method on the log of the smaller tail, which is concave on these scales, inside a shrinking bracket.
    /// </summary>
    private static double Solve(
        TailAreas target, double start, Func<double, (TailAreas Areas, double Density)> distribution)
    {
        bool lower = target.Lower < target.Upper;
        double wanted = Math.Min(target.Lower, target.Upper);
        double sign = lower ? 1 : -1;
        if (!(wanted >= 0 && double.IsFinite(start)))
        {
            return double.NaN;
        }

        if (wanted == 0)
        {
            return sign * double.NegativeInfinity;
        }

        double low = -LogRange, high = LogRange, u = Math.Clamp(start, low, high), lastStep = double.PositiveInfinity;
        while (high - low > 4e-16 * Math.Max(1, Math.Abs(u)))
        {
            (TailAreas areas, double density) = distribution(u);
            double tail = lower ? areas.Lower : areas.Upper;
            double miss = Math.Log(tail / wanted);
            double next = u - sign * miss * tail / density;
            if (Math.Abs(miss) < 1e-10 || next == u)
            {
                return next;
            }

            (low, high) = sign * miss > 0 ? (low, u) : (u, high);
            if (!(next > low && next < high && Math.Abs(next - u) < 0.9 * lastStep))
            {
                next = (low + high) / 2;
            }

            lastStep = Math.Abs(next - u);
            u = next;
        }

        return Math.Abs(u) > LogRange - 1e-9 ? u * double.PositiveInfinity : u;
    }
}
