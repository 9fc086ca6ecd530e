namespace BayesGlm.Numerics;

/// <summary>
/// The inverse where the matrix has elements, by the recursion of Takahashi, Fagan and Chen (1973): each column of it
/// needs only later elements that lie within the factor's pattern.
/// </summary>
internal sealed partial class SparseCholesky
{
    // The inverse, stored as the factor is.
    private double[] inverseColumns = [], inverseBorder = [], inverseRest = [];

    public double[] Inverse() => InverseWhereStored().Dense;

    public double[] InverseDiagonal()
    {
        SparseCurvature inverse = InverseWhereStored();
        IEnumerable<double> ofDense = Enumerable.Range(0, denseSize).Select(j => inverse[j, j]);
        return [.. ofDense, .. pattern.Diagonal.Select(element => inverse.Elements[element])];
    }

    /// <summary>The inverse, with zeros for the held parameters.</summary>
    /// <param name="weights">
    /// With weights W for the sparse columns it is R′⁻¹WR⁻¹, the slope in the matrix of their weighted log pivots.
    /// </param>
    /// <param name="room">An earlier result, which is overwritten.</param>
    public SparseCurvature InverseWhereStored(double[]? weights = null, SparseCurvature? room = null)
    {
        inverseRest = rest!.Inverse();
        inverseColumns = inverseColumns.Length == lower.Length ? inverseColumns : new double[lower.Length];
        inverseBorder = inverseBorder.Length == border.Length ? inverseBorder : new double[border.Length];
        double[] corner = NegatedCorner();
        foreach (Range layer in Enumerable.Reverse(pattern.Layers))
        {
            (int start, int count) = layer.GetOffsetAndLength(sparse);
            long elements = starts[start + count] - starts[start] + ((long)count * free.Length);
            Threads.ForEachRun(count, elements, (first, end) =>
            {
                MultiplyBorder(start + first, start + end, corner);
                for (int j = start + first; j < start + end; j++)
                {
                    InvertColumn(j, weights?[j] ?? 1);
                }
            });
        }

        return Unload(room ?? new(pattern, denseSize, precisions));
    }

    [MethodImpl(Lanes.Kernel)]
    private void InvertColumn(int column, double weight)
    {
        int diagonal = starts[column], first = diagonal + 1, end = starts[column + 1], size = RestSize;
        ReadOnlySpan<double> own = BorderOf(column);

        // These first gather minus the product of the later inverse with the column of the factor.
        double[] result = inverseColumns;
        Span<double> resultBorder = inverseBorder.AsSpan(column * BorderWidth, own.Length);
        result.AsSpan(first..end).Clear();
        for (int place = first; place < end && own.Length > 0; place++)
        {
            ReadOnlySpan<double> beside = BorderOf(rows[place], inverseBorder, inverseRest);
            result[place] = -Vectors.ShortDot(own, beside);
            Subtract(resultBorder, lower[place], beside);
        }

        for (; first < end && rows[first] < sparse; first++)
        {
            int there = starts[rows[first]];
            result[first] -= result[there++] * lower[first];
            for (int place = first + 1; place < end; there++)
            {
                if (rows[there] == rows[place])
                {
                    result[first] -= result[there] * lower[place];
                    result[place++] -= result[there] * lower[first];
                }
            }
        }

        Range tail = first..end;
        SparseKernels.SubtractProduct(
            rows.AsSpan(tail), lower.AsSpan(tail), ToRest, inverseRest, size, result.AsSpan(tail));

        double reciprocal = 1 / lower[diagonal], sum = 0;
        for (int place = diagonal + 1; place < end; place++)
        {
            sum += lower[place] * (result[place] *= reciprocal);
        }

        Multiply(resultBorder, reciprocal);
        sum += Vectors.ShortDot(own, resultBorder);
        result[diagonal] = ((weight * reciprocal) - sum) * reciprocal;
    }

    [MethodImpl(Lanes.Kernel)]
    private SparseCurvature Unload(SparseCurvature inverse)
    {
        double[] elements = inverse.Elements;
        for (int e = 0; e < elements.Length; e++)
        {
            elements[e] = ElementAt(e, inverseColumns, inverseRest);
        }

        UnloadBorder(inverse);
        for (int q = 0; q < free.Length; q++)
        {
            for (int r = 0; r < free.Length; r++)
            {
                inverse.Dense[(free[q] * denseSize) + free[r]] = inverseRest[(q * RestSize) + r];
            }
        }

        return inverse;
    }
}
