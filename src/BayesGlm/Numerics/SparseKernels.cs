namespace BayesGlm.Numerics;

/// <summary>
/// A sparse vector against a dense symmetric matrix, of which the lower triangle is used. Element a of the vector lies
/// at indices[a] + shift, and they ascend. A pattern only makes indices that its matrix has, so the loops go unchecked.
/// </summary>
internal static unsafe class SparseKernels
{
    /// <summary>matrix −= vv′.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void SubtractSquare(
        ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int shift, Span<double> matrix, int size)
    {
        fixed (int* index = indices)
        fixed (double* value = values, corner = matrix)
        {
            // Two rows at a time share the reading of the vector.
            nint a = indices.Length & 1;
            if (a == 1)
            {
                corner[(index[0] + shift) * (size + 1)] -= value[0] * value[0];
            }

            for (; a < indices.Length; a += 2)
            {
                double* upper = corner + ((index[a] + shift) * size) + shift;
                double* under = corner + ((index[a + 1] + shift) * size) + shift;
                double first = value[a], second = value[a + 1];
                for (nint b = 0; b <= a; b++)
                {
                    nint column = index[b];
                    double other = value[b];
                    upper[column] -= first * other;
                    under[column] -= second * other;
                }

                under[index[a + 1]] -= second * second;
            }
        }
    }

    /// <summary>result −= matrix × v, in the rows where v has elements.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void SubtractProduct(
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> values,
        int shift,
        ReadOnlySpan<double> matrix,
        int size,
        Span<double> result)
    {
        fixed (int* index = indices)
        fixed (double* value = values, corner = matrix, sums = result[..indices.Length])
        {
            nint a = indices.Length & 1;
            if (a == 1)
            {
                sums[0] -= corner[(index[0] + shift) * (size + 1)] * value[0];
            }

            for (; a < indices.Length; a += 2)
            {
                double* upper = corner + ((index[a] + shift) * size) + shift;
                double* under = corner + ((index[a + 1] + shift) * size) + shift;
                double first = value[a], second = value[a + 1], between = under[index[a]];
                double ofFirst = (upper[index[a]] * first) + (between * second);
                double ofSecond = (between * first) + (under[index[a + 1]] * second);
                for (nint b = 0; b < a; b++)
                {
                    double above = upper[index[b]], below = under[index[b]];
                    ofFirst += above * value[b];
                    ofSecond += below * value[b];
                    sums[b] -= (above * first) + (below * second);
                }

                sums[a] -= ofFirst;
                sums[a + 1] -= ofSecond;
            }
        }
    }
}
