using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Design;

/// <summary>
/// Makes columns of Z orthogonal, with a mean square of 1. Their effects may have any covariance, so the model stays
/// the same, and no user need scale or centre a slope.
/// </summary>
internal static class EffectBasis
{
    /// <summary>A column with less than this share of its size outside the earlier ones depends on them.</summary>
    private const double Dependent = 1e-11;

    /// <summary>The working columns ZT, and T; null if the columns depend on each other.</summary>
    public static (double[]?[] Columns, Matrix<double> ToUser)? Of(double[]?[] columns, int rows)
    {
        var toUser = Matrix<double>.Build.DenseIdentity(columns.Length);
        double[]?[] working = [.. columns];
        for (int j = columns[0] is null ? 1 : 0; j < columns.Length; j++)
        {
            double[] own = working[j] = [.. columns[j] ?? Enumerable.Repeat(1.0, rows)];
            Rescale(own, j, Standardiser.ScaleFor(Vectors.Largest(own)));
            double size = Vectors.Norm(own);
            for (int round = 0; round < 2 * j; round++)
            {
                TakeOut(own, j, round % j);
            }

            double rest = Vectors.Norm(own);
            if (!(rest > Dependent * size))
            {
                return null;
            }

            Rescale(own, j, Math.Sqrt(rows) / rest);
        }

        return (working, toUser);

        void Rescale(double[] own, int j, double factor)
        {
            Vectors.Scale(own, factor);
            toUser.SetColumn(j, toUser.Column(j) * factor);
        }

        void TakeOut(double[] own, int j, int earlier)
        {
            double along = (working[earlier] is { } axis ? Vectors.Dot(axis, own) : Vectors.Sum(own)) / rows;
            if (working[earlier] is null)
            {
                TensorPrimitives.Subtract(own, along, own);
            }
            else
            {
                Vectors.AddScaled(own, -along, working[earlier]);
            }

            toUser.SetColumn(j, toUser.Column(j) - (toUser.Column(earlier) * along));
        }
    }
}
