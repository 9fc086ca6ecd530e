using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Smooths;

/// <summary>
/// The test of Wood (2013) that a smooth is 0: a Wald test of its values at the rows, in only as many directions as it
/// has degrees of freedom. A fraction of one is shared out between the last two.
/// </summary>
/// <param name="Statistic">The statistic, whose mean under the hypothesis is about the rank.</param>
/// <param name="Rank">The reference degrees of freedom.</param>
/// <param name="PValue">The p-value.</param>
internal sealed record SmoothTest(double Statistic, double Rank, double PValue)
{
    /// <summary>
    /// A variance below this share of the greatest is that of a column which the penalty has removed.
    /// </summary>
    private const double Vanished = 1e-14;

    private const int Nodes = 24;

    /// <param name="estimates">The smooth.</param>
    /// <param name="coefficients">Its coefficients.</param>
    /// <param name="covariance">Their covariance.</param>
    /// <param name="freedom">The degrees of freedom of the dispersion; infinite if it is known.</param>
    public static SmoothTest Of(
        SmoothEstimates estimates, Vector<double> coefficients, Matrix<double> covariance, double freedom)
    {
        int count = coefficients.Count;
        Matrix<double> root = Spectrum.Of(Matrix<double>.Build.Dense(count, count, estimates.Information))
            .Map(value => Math.Sqrt(Math.Max(value, 0)));
        (Matrix<double> axes, double[] variances) = Spectrum.Of(root * covariance * root);
        double[] z = [.. variances.Zip(axes.TransposeThisAndMultiply(root * coefficients))
            .Reverse()
            .TakeWhile(axis => axis.First > Vanished * variances[^1])
            .Select(axis => axis.Second / Math.Sqrt(axis.First))];
        double rank = Math.Clamp(estimates.Rank, Math.Min(z.Length, 1), z.Length);
        int whole = (int)rank;
        double part = rank - whole, squares = z[..whole].Sum(value => value * value);
        if (part == 0)
        {
            return new(squares, rank, whole == 0 ? 1 : Upper(squares, whole, freedom));
        }

        // An axis has no sign of its own, so the two statistics that the signs give have their p-values averaged.
        double plain = squares + (part * z[whole] * z[whole]);
        double cross = 2 * Math.Sqrt(part * (1 - part) / 2) * z[whole - 1] * z[whole];
        double Chance(double statistic) => OfMixture(statistic, whole, part, freedom);
        return new(plain, rank, (Chance(plain + cross) + Chance(plain - cross)) / 2);
    }

    private static double Upper(double statistic, double rank, double freedom) => double.IsFinite(freedom)
        ? Tails.FisherUpper(statistic / rank, rank, freedom)
        : Tails.ChiSquareUpper(statistic, rank);

    /// <summary>
    /// The upper tail of whole + 1 squares, of which two have weights. That is a χ² times the mean weight in a
    /// direction that is uniform on the sphere, and the integral is over where that direction lies.
    /// </summary>
    private static double OfMixture(double statistic, int whole, double part, double freedom)
    {
        double larger = (1 + part + Math.Sqrt(1 - (part * part))) / 2, smaller = 1 + part - larger;
        double AtWeight(double weight) => Upper(Math.Max(statistic, 0) / weight, whole + 1, freedom);
        double AtAngle(double angle)
        {
            double inPlane = smaller + ((larger - smaller) * Math.Pow(Math.Cos(angle), 2));
            double AtRest(double rest) =>
                (whole - 1) * Math.Pow(rest, whole - 2) * AtWeight(inPlane + ((1 - inPlane) * rest * rest));
            return whole == 1 ? AtWeight(inPlane) : GaussLegendreRule.Integrate(AtRest, 0, 1, Nodes + whole);
        }

        return Math.Min(GaussLegendreRule.Integrate(AtAngle, 0, Math.PI / 2, Nodes) / (Math.PI / 2), 1);
    }
}
