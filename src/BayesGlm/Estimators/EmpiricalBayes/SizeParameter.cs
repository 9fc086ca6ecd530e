namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>A negative binomial size that is estimated with the prior. A point holds it as 1 / √size.</summary>
/// <param name="place">Its place in a point.</param>
/// <param name="rows">The counts.</param>
internal sealed class SizeParameter(int place, MarginalRows rows)
{
    /// <summary>The share of a typical count's Poisson variance that the size adds at the start of a climb.</summary>
    private const double LeastStartingExcess = 0.05;

    /// <summary>A size that adds less than this share is infinite.</summary>
    private const double NoExcess = 1e-10;

    private readonly double weight = rows.Weights.Average();
    private readonly double mean = Vectors.Sum(rows.Totals) / Vectors.Sum(rows.Weights);

    public int Place => place;

    /// <summary>A size must be near this or below it to matter.</summary>
    public double TypicalCount => 1 + mean;

    public double At(double[] point) =>
        point[Place] * point[Place] * TypicalCount < NoExcess ? double.PositiveInfinity : Math.Pow(point[Place], -2);

    /// <summary>From the covariance of all the parameters, by rows; NaN if the size is infinite.</summary>
    public double StandardError(double[] point, double[] covariance) => double.IsFinite(At(point))
        ? 2 * At(point) * Math.Sqrt(covariance[(Place * point.Length) + Place]) / Math.Abs(point[Place])
        : double.NaN;

    /// <summary>
    /// A row's likelihood stays the same when its size and λ times its mean change places. This makes that change for
    /// the average row, and so leads from one peak to where another may be.
    /// </summary>
    public double[] Exchanged(double[] point, int logPrecision)
    {
        double[] twin = [.. point];
        twin[logPrecision] = Math.Log(weight * At(point) / mean);
        twin[place] = Math.Sqrt(weight / mean / Math.Exp(point[logPrecision]));
        return twin;
    }

    /// <summary>An infinite size is stationary even where it is no maximum, so no climb may start there.</summary>
    public void MoveOffInfinity(double[] point) =>
        point[Place] = Math.Max(Math.Abs(point[Place]), Math.Sqrt(LeastStartingExcess / TypicalCount));
}
