using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Columns of one grouping factor whose effects may be correlated. Their covariance is S², and the lower triangle of
/// the symmetric S lies in a point. Any S will do, and a singular covariance is an ordinary maximum in it.
/// </summary>
/// <param name="Factor">The factor.</param>
/// <param name="First">The first of the columns, among the factor's.</param>
/// <param name="ToUser">What takes effects of the working columns to those of the user's.</param>
/// <param name="Start">Where S begins in a point.</param>
internal sealed record EffectBlock(int Factor, int First, Matrix<double> ToUser, int Start)
{
    public int Width => ToUser.RowCount;

    public int End => Start + (Width * (Width + 1) / 2);

    /// <summary>The slope of S in each of its parameters.</summary>
    public IEnumerable<Matrix<double>> Slopes =>
        Enumerable.Range(Start, End - Start).Select(place => Symmetric(other => other == place ? 1 : 0));

    public Matrix<double> Root(double[] point) => Symmetric(place => point[place]);

    /// <summary>A copy of the point with another S.</summary>
    public double[] With(double[] point, Matrix<double> root)
    {
        double[] changed = [.. point];
        for (int i = 0; i < Width; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                changed[PlaceOf(i, j)] = root[i, j];
            }
        }

        return changed;
    }

    public Matrix<double> Square(Func<int, int, double> element) => Matrix<double>.Build.Dense(Width, Width, element);

    private Matrix<double> Symmetric(Func<int, double> valueAt) =>
        Square((i, j) => valueAt(PlaceOf(Math.Max(i, j), Math.Min(i, j))));

    private int PlaceOf(int row, int column) => Start + (row * (row + 1) / 2) + column;
}
