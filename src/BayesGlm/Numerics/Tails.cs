using MathNet.Numerics;

namespace BayesGlm.Numerics;

/// <summary>
/// Tail probabilities that keep their relative accuracy far from the centre. Invalid parameters give NaN.
/// </summary>
internal static class Tails
{
    public static double NormalLower(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    /// <summary>P(|T| > |t|); infinite degrees of freedom give the normal.</summary>
    public static double StudentTwoSided(double t, double df) => FisherUpper(t * t, 1, df);

    public static double ChiSquareUpper(double x, double df) => IncompleteIntegrals.Gamma(x / 2, df / 2).Upper;

    /// <summary>P(F > f); the denominator's degrees of freedom may be infinite.</summary>
    public static double FisherUpper(double f, double df1, double df2)
    {
        if (double.IsPositiveInfinity(df2))
        {
            return ChiSquareUpper(f * df1, df1);
        }

        double odds = Math.Max(f, 0) * df1 / df2;
        return IncompleteIntegrals.Beta(1 / (1 + 1 / odds), 1 / (1 + odds), df1 / 2, df2 / 2).Upper;
    }
}
