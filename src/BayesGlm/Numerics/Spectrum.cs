using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Numerics;

/// <summary>A small symmetric matrix as V diag(values) V′, the columns of V being orthonormal.</summary>
internal sealed record Spectrum(Matrix<double> Vectors, double[] Values)
{
    /// <summary>The values ascend. Only the lower triangle is read, and it must be finite.</summary>
    public static Spectrum Of(Matrix<double> matrix)
    {
        int size = matrix.RowCount;
        if (size <= 1)
        {
            return new(Matrix<double>.Build.DenseIdentity(size), [.. matrix.Enumerate()]);
        }

        var symmetric = Matrix<double>.Build.Dense(size, size, (i, j) => matrix[Math.Max(i, j), Math.Min(i, j)]);
        InliningScheduler.ServeMathNet();
        var found = symmetric.Evd(Symmetricity.Symmetric);
        return new(found.EigenVectors, [.. found.EigenValues.Select(value => value.Real)]);
    }

    /// <summary>The matrix with a function applied to each value.</summary>
    public Matrix<double> Map(Func<double, double> function) => Scaled(function).TransposeAndMultiply(Vectors);

    /// <summary>V, with each column multiplied by a function of its value.</summary>
    public Matrix<double> Scaled(Func<double, double> function) =>
        Vectors.MapIndexed((_, j, element) => element * function(Values[j]));
}
