using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>The position centre + root × z, where root × root′ is about the covariance.</summary>
internal sealed class DenseWhitening(double[] centre, Matrix<double> root) : IWhitening
{
    private double[] centre = [.. centre];
    private double[][] rootColumns = root.ToColumnArrays();

    public int Size => centre.Length;

    public int Dimension => rootColumns.Length;

    /// <summary>The log of the factor by which whitening again has changed the volume of a unit cube.</summary>
    public double LogVolume { get; private set; }

    [MethodImpl(Lanes.Hot)]
    public void Unwhiten(ReadOnlySpan<double> whitened, Span<double> position)
    {
        centre.CopyTo(position);
        for (int j = 0; j < Dimension; j++)
        {
            Vectors.AddScaled(position, whitened[j], rootColumns[j]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void PullBack(Span<double> gradient, Span<double> whitened)
    {
        for (int j = 0; j < Dimension; j++)
        {
            whitened[j] = Vectors.Dot(rootColumns[j], gradient);
        }
    }

    /// <summary>Whitens again, by a mean and covariance in the present coordinates. The point stays put.</summary>
    public void Rewhiten(Vector<double> mean, Matrix<double> covariance, Span<double> point)
    {
        var cholesky = covariance.Cholesky();
        Vector<double> centred = Vector<double>.Build.Dense(point.ToArray()) - mean;
        cholesky.Factor.TransposeThisAndMultiply(cholesky.Solve(centred)).ToArray().CopyTo(point);
        double[] moved = new double[Size];
        Unwhiten(mean.ToArray(), moved);
        centre = moved;
        rootColumns = (Matrix<double>.Build.DenseOfColumnArrays(rootColumns) * cholesky.Factor).ToColumnArrays();
        LogVolume += cholesky.DeterminantLn / 2;
    }
}
