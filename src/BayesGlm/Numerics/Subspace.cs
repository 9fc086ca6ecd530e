namespace BayesGlm.Numerics;

/// <summary>A subspace, kept as orthonormal axes, that can be narrowed one condition at a time.</summary>
internal sealed class Subspace(int size)
{
    /// <summary>A pivot below this share of its diagonal element may be rounding error.</summary>
    private const double Doubtful = 1e-6;

    private readonly List<double[]> axes = [];

    public int Dimension => axes.Count;

    public IReadOnlyList<double[]> Axes => axes;

    /// <summary>
    /// The null space of a semi-definite matrix given in full, together with the directions that it only nearly annuls.
    /// </summary>
    public static Subspace NearlyNull(double[] matrix, int size, Execution execution)
    {
        var factor = new Cholesky(size, execution);
        List<int> dependent = factor.FactorSkipping(matrix, Doubtful);
        var space = new Subspace(size);
        foreach (int j in dependent)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double[] vector = matrix[(j * size)..((j + 1) * size)];
            factor.Solve(vector);
            vector[j] = -1;
            Vectors.TryExtend(space.axes, vector, 0);
        }

        return space;
    }

    public double[] Coordinates(double[] vector) => [.. axes.Select(axis => Vectors.Dot(axis, vector))];

    public double[] Vector(double[] coordinates)
    {
        double[] vector = new double[size];
        for (int k = 0; k < axes.Count; k++)
        {
            Vectors.AddScaled(vector, coordinates[k], axes[k]);
        }

        return vector;
    }

    /// <summary>
    /// Keeps only the directions at right angles to a vector, unless its part in the space is within a tolerance of 0.
    /// </summary>
    public void Restrict(double[] normal, double tolerance)
    {
        double[] mirror = Coordinates(normal);
        double length = Vectors.Norm(mirror);
        if (!(length > tolerance))
        {
            return;
        }

        // Householder's reflection turns one axis onto the normal, and leaves those that are clear of it as they are.
        int nearest = TensorPrimitives.IndexOfMaxMagnitude(mirror);
        mirror[nearest] += Math.CopySign(length, mirror[nearest]);
        double[] image = Vector(mirror);
        double square = Vectors.Dot(mirror, mirror);
        for (int k = 0; k < axes.Count; k++)
        {
            Vectors.AddScaled(axes[k], -2 * mirror[k] / square, image);
        }

        axes.RemoveAt(nearest);
    }

    /// <summary>
    /// As many elements as there are axes, such that no direction of the space is 0 in them all. The space is used up.
    /// </summary>
    public IEnumerable<int> Pivots()
    {
        while (axes.Count > 0)
        {
            double[] unit = new double[size];
            int pivot = TensorPrimitives.IndexOfMaxMagnitude(axes[0]);
            unit[pivot] = 1;
            Restrict(unit, 0);
            yield return pivot;
        }
    }
}
