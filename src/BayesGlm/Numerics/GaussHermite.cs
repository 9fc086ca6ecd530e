using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Numerics;

/// <summary>Gauss's rule for an expectation under the standard normal distribution.</summary>
internal static class GaussHermite
{
    /// <summary>The nodes are the eigenvalues of the polynomials' recurrence (Golub and Welsch, 1969).</summary>
    public static (double Node, double Weight)[] Rule(int points)
    {
        var recurrence = Matrix<double>.Build.Dense(points, points, (i, j) => i == j + 1 ? Math.Sqrt(i) : 0);
        return Array.ConvertAll(Spectrum.Of(recurrence).Values, node => (node, WeightAt(node, points)));
    }

    /// <summary>By the orthonormal polynomials, for an eigenvector would lose the tiny weights far out.</summary>
    private static double WeightAt(double node, int points)
    {
        double before = 0, current = 1, squares = 0;
        for (int degree = 0; degree < points; degree++)
        {
            squares += current * current;
            (before, current) = (current, ((node * current) - (Math.Sqrt(degree) * before)) / Math.Sqrt(degree + 1));
        }

        return 1 / squares;
    }
}
