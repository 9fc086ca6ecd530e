using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>
/// Hamiltonian motion in whitened coordinates z, where the density's own are centre + root × z and root × root′ is
/// about its covariance.
/// </summary>
internal sealed class Dynamics(
    ILogDensity density, double[] centre, Matrix<double> root, CancellationToken cancellation)
{
    private readonly double[] centre = [.. centre];
    private readonly double[] position = new double[centre.Length];
    private readonly double[] gradient = new double[centre.Length];
    private double[][] rootColumns = root.ToColumnArrays();

    public ILogDensity Density { get; } = density;

    /// <summary>The columns of the root. With fewer than it has rows, the motion keeps to a subspace.</summary>
    public int Dimension => rootColumns.Length;

    /// <summary>
    /// Whether to follow the orbits of a standard normal exactly, and leave only the density's departure from it to the
    /// kicks (Shahbaba, Lan, Johnson and Neal, 2014). Steps can then be long if that departure is small. Otherwise the
    /// step is a leapfrog.
    /// </summary>
    public bool SplitsOffNormal { get; set; }

    /// <summary>The log of the factor by which whitening again has changed the volume of a unit cube.</summary>
    public double LogVolume { get; private set; }

    /// <summary>The density's own coordinates of a point, valid until the next call.</summary>
    public ReadOnlySpan<double> Unwhiten(PhasePoint point)
    {
        centre.AsSpan().CopyTo(position);
        for (int j = 0; j < Dimension; j++)
        {
            Vectors.AddScaled(position, point.Position[j], rootColumns[j]);
        }

        return position;
    }

    public void Evaluate(PhasePoint point)
    {
        cancellation.ThrowIfCancellationRequested();
        point.LogDensity = Density.Evaluate(Unwhiten(point), gradient);
        for (int j = 0; j < Dimension; j++)
        {
            point.Gradient[j] = Vectors.Dot(rootColumns[j], gradient);
        }
    }

    /// <summary>Moves a point by one reversible step, which is backwards in time if its size is negative.</summary>
    public void Step(PhasePoint point, double size)
    {
        (double sin, double cos, double pull) = SplitsOffNormal
            ? (Math.Sin(size), Math.Cos(size), 1.0)
            : (size, 1.0, 0.0);
        (double[] z, double[] momentum) = (point.Position, point.Momentum);
        for (int j = 0; j < Dimension; j++)
        {
            double kicked = momentum[j] + size / 2 * (point.Gradient[j] + pull * z[j]);
            (z[j], momentum[j]) = (cos * z[j] + sin * kicked, cos * kicked - pull * sin * z[j]);
        }

        Evaluate(point);
        for (int j = 0; j < Dimension; j++)
        {
            momentum[j] += size / 2 * (point.Gradient[j] + pull * z[j]);
        }
    }

    /// <summary>Whitens again, by a mean and covariance in the present coordinates. The point stays put.</summary>
    public void Rewhiten(Vector<double> mean, Matrix<double> covariance, PhasePoint point)
    {
        var cholesky = covariance.Cholesky();
        Vector<double> centred = Vector<double>.Build.DenseOfArray(point.Position) - mean;
        Vector<double> whitened = cholesky.Factor.TransposeThisAndMultiply(cholesky.Solve(centred));
        mean.ToArray().CopyTo(point.Position, 0);
        Unwhiten(point).CopyTo(centre);
        rootColumns = (Matrix<double>.Build.DenseOfColumnArrays(rootColumns) * cholesky.Factor).ToColumnArrays();
        LogVolume += cholesky.DeterminantLn / 2;
        whitened.ToArray().CopyTo(point.Position, 0);
        Evaluate(point);
    }
}
