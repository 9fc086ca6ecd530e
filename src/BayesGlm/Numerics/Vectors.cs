using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>
/// Arithmetic on spans of any length. The library's reductions start from an aligned address, so their last bits
/// depend on where an array lies; these give the same bits every time.
/// </summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        TileKernels.Best.Dot(left, right);

    /// <summary>The same over the length of the left, for spans that are often too short to repay a call.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double ShortDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (left.Length >= 2 * Lanes.Widest)
        {
            return Dot(left, right);
        }

        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        int i = 0;
        Vector<double> lanes = default;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            lanes += new Vector<double>(values[i..]);
        }

        double sum = Vector.Sum(lanes);
        for (; i < values.Length; i++)
        {
            sum += values[i];
        }

        return sum;
    }

    /// <summary>The runtime's own fill is compiled on first use, and is slow for a process's first few fits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<double> target, double value)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
        {
            new Vector<double>(value).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] = value;
        }
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) + (factor * new Vector<double>(source[i..]))).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>The sum of some vectors, each times a factor.</summary>
    public static double[] Combine(IEnumerable<double[]> vectors, IEnumerable<double> factors, int length)
    {
        double[] sum = new double[length];
        foreach ((double[] vector, double factor) in vectors.Zip(factors))
        {
            AddScaled(sum, factor, vector);
        }

        return sum;
    }

    /// <summary>Asks for values that are about to be read, where the processor has a way to.</summary>
    [MethodImpl(Lanes.Inline)]
    public static unsafe void Prefetch(ReadOnlySpan<double> values)
    {
        fixed (double* first = values)
        {
            for (int i = 0; Sse.IsSupported && i < values.Length; i += Lanes.Widest)
            {
                Sse.Prefetch0(first + i);
            }
        }
    }

    public static void Scale(Span<double> target, double factor) => TileKernels.Best.Pack(target, 0, factor, target);

    /// <summary>The greatest absolute value; 0 for none, and NaN if any is NaN.</summary>
    public static double Largest(ReadOnlySpan<double> values) =>
        values.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(values));

    /// <summary>
    /// Removes a vector's part along orthonormal axes, twice over for accuracy, and returns that part's coordinates.
    /// </summary>
    public static double[] Orthogonalise(Span<double> vector, IReadOnlyList<double[]> axes)
    {
        double[] coordinates = new double[axes.Count];
        for (int k = 0; k < 2 * axes.Count; k++)
        {
            double along = Dot(axes[k % axes.Count], vector);
            coordinates[k % axes.Count] += along;
            AddScaled(vector, -along, axes[k % axes.Count]);
        }

        return coordinates;
    }

    /// <summary>
    /// Adds a vector's direction to orthonormal axes, if over a share of its length lies outside them. It is used up.
    /// </summary>
    public static bool TryExtend(List<double[]> axes, double[] vector, double share)
    {
        double length = Norm(vector);
        Orthogonalise(vector, axes);
        double rest = Norm(vector);
        if (!(rest > share * length))
        {
            return false;
        }

        Scale(vector, 1 / rest);
        axes.Add(vector);
        return true;
    }

    /// <summary>Whether each value is above the one before it.</summary>
    public static bool Rises(ReadOnlySpan<double> values)
    {
        for (int j = 1; j < values.Length; j++)
        {
            if (!(values[j] > values[j - 1]))
            {
                return false;
            }
        }

        return true;
    }
}
