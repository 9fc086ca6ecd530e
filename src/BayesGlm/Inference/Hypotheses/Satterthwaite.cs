using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Hypotheses;

/// <summary>The denominator's degrees of freedom in an F test of a linear model with group effects.</summary>
internal static class Satterthwaite
{
    /// <summary>
    /// F is a mean of independent squared t statistics, and is given their expectation (Fai and Cornelius, 1996). Any
    /// other model has the same degrees of freedom for all tests.
    /// </summary>
    public static double DegreesOfFreedom(Estimates estimates, Entry[][] restrictions)
    {
        if (estimates.CovarianceSlopes is null)
        {
            return estimates.DegreesOfFreedom;
        }

        int size = estimates.Point.Length;
        var rows = Matrix<double>.Build.DenseOfRowArrays(restrictions.Select(row => Entry.ToDense(row, size)));
        rows /= rows.InfinityNorm();
        var covariance = Matrix<double>.Build.Dense(size, size, estimates.Covariance);
        Matrix<double> axes = Spectrum.Of((rows * covariance).TransposeAndMultiply(rows)).Vectors;
        double[][] independent = axes.TransposeThisAndMultiply(rows).ToRowArrays();
        double[] each = Array.ConvertAll(independent, estimates.DegreesOfFreedomOf);

        // A squared t on up to 2 degrees of freedom has no expectation.
        return each.Min() <= 2 ? each.Min() : 2 + (each.Length / each.Sum(freedom => 1 / (freedom - 2)));
    }
}
