namespace BayesGlm.Numerics;

/// <summary>
/// Small matrices, which a bootstrap factorises by the million. Their time goes on waiting for one result after
/// another, so these work by columns, whose elements do not depend on each other.
/// </summary>
internal sealed unsafe partial class Cholesky
{
    private bool IsSmall => size <= ShortRow;

    [MethodImpl(Lanes.Kernel)]
    private bool TryFactorSmall(ReadOnlySpan<double> matrix, double ridge)
    {
        nint n = size;
        double leastShare = 1;
        fixed (double* a = matrix[..(size * size)], l = lower, scales = reciprocals)
        {
            for (nint j = 0; j < n; j++)
            {
                double* own = l + (j * n);
                double element = a[(j * n) + j] + ridge, pivot = Less(element, own, own, j), share = pivot / element;
                if (!(pivot > 0 && share > Singular))
                {
                    LeastPivotShare = 0;
                    return false;
                }

                leastShare = share < leastShare ? share : leastShare;
                double scale = scales[j] = 1 / Math.Sqrt(pivot);
                for (nint row = (j + 1) * n; row < n * n; row += n)
                {
                    l[row + j] = Less(a[row + j], l + row, own, j) * scale;
                }
            }
        }

        LeastPivotShare = leastShare;
        return true;
    }

    [MethodImpl(Lanes.Kernel)]
    private void SolveSmall(Span<double> values)
    {
        nint n = size;
        fixed (double* x = values[..size], l = lower, scales = reciprocals)
        {
            for (nint i = 0; i < n; i++)
            {
                x[i] = Less(x[i], l + (i * n), x, i) * scales[i];
            }

            for (nint j = n - 1; j >= 0; j--)
            {
                double rest = x[j];
                for (nint i = n - 1; i > j; i--)
                {
                    rest -= l[(i * n) + j] * x[i];
                }

                x[j] = rest * scales[j];
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private double NormSmall(ReadOnlySpan<double> values)
    {
        nint n = size;
        double sum = 0;
        fixed (double* x = values[..size], l = lower, scales = reciprocals)
        {
            for (nint j = 0; j < n; j++)
            {
                double element = 0;
                for (nint i = j + 1; i < n; i++)
                {
                    element += l[(i * n) + j] * x[i];
                }

                element += scales[j] > 0 ? x[j] / scales[j] : 0;
                sum += element * element;
            }
        }

        return Math.Sqrt(sum);
    }

    /// <summary>A value less the dot product of two rows.</summary>
    [MethodImpl(Lanes.Inline)]
    private static double Less(double value, double* left, double* right, nint length)
    {
        for (nint k = 0; k < length; k++)
        {
            value -= left[k] * right[k];
        }

        return value;
    }
}
