using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>A unit direction, and the standard deviation along it.</summary>
internal sealed record StretchedAxis(double[] Direction, double Factor);

/// <summary>
/// A whitening whose cost is linear in the dimension: a scale for each coordinate, a full root for the last few, and
/// then stretches along some orthogonal directions.
/// </summary>
internal sealed class SparseWhitening : IWhitening
{
    /// <summary>As a share of one draw's, what keeps a sum of squares from vanishing.</summary>
    private const double Ridge = 0.01;

    private readonly double[] centre, scales;
    private readonly int plain;

    /// <summary>By rows.</summary>
    private double[][] root;

    /// <param name="centre">The position at the origin.</param>
    /// <param name="spreads">A guess at each standard deviation.</param>
    /// <param name="joint">How many of the last coordinates may be correlated.</param>
    public SparseWhitening(double[] centre, double[] spreads, int joint)
    {
        (this.centre, plain) = ([.. centre], centre.Length - joint);
        scales = spreads[..plain];
        root = [.. Enumerable.Range(0, joint).Select(j => Entry.ToDense([new(j, spreads[plain + j])], joint))];
    }

    public int Size => centre.Length;

    public int Dimension => centre.Length;

    /// <summary>How many of the last coordinates may be correlated.</summary>
    public int Joint => root.Length;

    private StretchedAxis[] Stretches { get; set; } = [];

    /// <summary>Makes the first coordinates standard normal again, but for some stretches among them.</summary>
    public void Reset(int count, StretchedAxis[] stretches)
    {
        Array.Clear(centre, 0, count);
        Array.Fill(scales, 1, 0, count);
        Stretches = stretches;
    }

    [MethodImpl(Lanes.Hot)]
    public void Unwhiten(ReadOnlySpan<double> whitened, Span<double> position)
    {
        TensorPrimitives.Multiply(whitened[..plain], scales, position);
        for (int i = 0; i < root.Length; i++)
        {
            position[plain + i] = Vectors.ShortDot(root[i], whitened[plain..]);
        }

        StretchOut(position);
        Vectors.AddScaled(position, 1, centre);
    }

    [MethodImpl(Lanes.Hot)]
    public void PullBack(Span<double> gradient, Span<double> whitened)
    {
        StretchOut(gradient);
        TensorPrimitives.Multiply(gradient[..plain], scales, whitened);
        whitened[plain..].Clear();
        for (int i = 0; i < root.Length; i++)
        {
            Vectors.AddScaled(whitened[plain..], gradient[plain + i], root[i]);
        }
    }

    /// <summary>
    /// Whitens again, by the geometric mean of the draws' covariance and the inverse of their gradients'. For a normal
    /// density that is exact after very few draws. The point stays put.
    /// </summary>
    public void Rewhiten(DrawMoments moments, double[] point)
    {
        double[] shift = new double[Size], factors = new double[plain];
        for (int j = 0; j < plain; j++)
        {
            double variance = Math.Sqrt((moments.OfDraws(j) + Ridge) / (moments.OfGradients(j) + Ridge));
            shift[j] = moments.MeanDraw[j] + (variance * moments.MeanGradient[j]);
            factors[j] = Math.Sqrt(variance);
            point[j] = (point[j] - shift[j]) / factors[j];
        }

        Matrix<double>? change = Joint == 0 ? null : JointChange(moments, shift, point);
        double[] moved = new double[Size];
        Unwhiten(shift, moved);
        moved.CopyTo(centre, 0);
        TensorPrimitives.Multiply(scales, factors, scales);
        root = change is null ? root : (Matrix<double>.Build.DenseOfRowArrays(root) * change).ToRowArrays();
    }

    /// <summary>Also writes the shift and the new place of the point, in those coordinates.</summary>
    private Matrix<double> JointChange(DrawMoments moments, double[] shift, double[] point)
    {
        Vector<double> Last(double[] values) => Vector<double>.Build.Dense(values[plain..]);

        // Rounding can take a small eigenvalue below 0.
        static double Root(double value) => Math.Sqrt(Math.Max(value, Ridge * Ridge));
        Matrix<double> ridge = Matrix<double>.Build.DenseDiagonal(Joint, Ridge);
        var ofGradients = Spectrum.Of(moments.JointOfGradients + ridge);
        Matrix<double> half = ofGradients.Map(Root), inverseHalf = ofGradients.Map(value => 1 / Root(value));
        Matrix<double> middle = Spectrum.Of(half * (moments.JointOfDraws + ridge) * half).Map(Root);
        Matrix<double> covariance = inverseHalf * middle * inverseHalf, change = Spectrum.Of(covariance).Map(Root);
        Vector<double> mean = Last(moments.MeanDraw) + (covariance * Last(moments.MeanGradient));
        mean.ToArray().CopyTo(shift, plain);
        change.Solve(Last(point) - mean).ToArray().CopyTo(point, plain);
        return change;
    }

    private void StretchOut(Span<double> vector)
    {
        foreach ((double[] direction, double factor) in Stretches)
        {
            Span<double> part = vector[..direction.Length];
            Vectors.AddScaled(part, (factor - 1) * Vectors.Dot(direction, part), direction);
        }
    }
}
