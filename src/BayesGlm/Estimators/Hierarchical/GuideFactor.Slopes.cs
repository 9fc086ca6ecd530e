namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// Reverse-mode differentiation (Smith, 1995): from the slopes of any function in the elements of L to those in the
/// elements of the precision, at about twice the cost of the factorisation.
/// </summary>
internal sealed partial class GuideFactor
{
    /// <summary>The slopes, laid out as the elements are.</summary>
    public double[] Slopes { get; } = new double[pattern.Length];

    /// <summary>Starts from the slopes of −log det L.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void ResetSlopes()
    {
        Array.Clear(Slopes);
        for (int i = 0; i < coefficients; i++)
        {
            RowSlopes(i)[^1] = -reciprocals[i];
        }

        for (int j = 0; j < effects; j++)
        {
            Slopes[starts[j]] = -reciprocals[coefficients + j];
        }
    }

    /// <summary>Takes left × right′ from the slopes in L, which is what a solve with L or L′ contributes.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void SubtractFromSlopes(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double[] slopes = Slopes;
        ReadOnlySpan<double> leftEffects = left[coefficients..], rightEffects = right[coefficients..];
        for (int j = 0; j < effects; j++)
        {
            for (int place = starts[j]; place < starts[j + 1]; place++)
            {
                slopes[place] -= leftEffects[rows[place]] * rightEffects[j];
            }
        }

        for (int i = 0; i < coefficients; i++)
        {
            Span<double> row = RowSlopes(i);
            Vectors.AddScaled(BorderSlopes(i), -left[i], rightEffects);
            Vectors.AddScaled(row, -left[i], right[(i + 1 - row.Length)..(i + 1)]);
        }
    }

    /// <summary>Turns the slopes in L into those in the stored elements of the precision.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Reverse()
    {
        for (int i = coefficients - 1; i >= 0; i--)
        {
            Span<double> row = Row(i), ofRow = RowSlopes(i);
            int first = i + 1 - row.Length;
            for (int j = i; j >= first; j--)
            {
                double ofSum = ofRow[j - first] *= j < i ? reciprocals[j] : reciprocals[i] / 2;
                RowSlopes(j)[^1] -= j < i ? ofSum * row[j - first] : 0;
                Vectors.AddScaled(ofRow[..(j - first)], -ofSum, Row(j)[..^1]);
                Vectors.AddScaled(RowSlopes(j)[..^1], -ofSum, row[..(j - first)]);
                Vectors.AddScaled(BorderSlopes(i), -ofSum, Border(j));
                Vectors.AddScaled(BorderSlopes(j), -ofSum, Border(i));
            }

            ReverseBorder(Border(i), BorderSlopes(i));
        }

        ReverseEffects();
    }

    [MethodImpl(Lanes.Inline)]
    private Span<double> BorderSlopes(int coefficient) => Slopes.AsSpan(pattern.BorderOf(coefficient));

    [MethodImpl(Lanes.Inline)]
    private Span<double> RowSlopes(int coefficient) => Slopes.AsSpan(pattern.RowOf(coefficient));

    [MethodImpl(Lanes.Kernel)]
    private void ReverseBorder(ReadOnlySpan<double> border, Span<double> ofBorder)
    {
        (double[] lower, double[] slopes) = (Elements, Slopes);
        (int[] links, int[] linkStarts) = (pattern.Links, pattern.LinkStarts);
        for (int j = effects - 1; j >= 0; j--)
        {
            double slope = ofBorder[j];
            for (int k = linkStarts[j]; k < linkStarts[j + 1]; k++)
            {
                double ofLater = ofBorder[rows[links[k]]];
                slope -= lower[links[k]] * ofLater;
                slopes[links[k]] -= border[j] * ofLater;
            }

            ofBorder[j] = slope *= reciprocals[coefficients + j];
            slopes[starts[j]] -= slope * border[j];
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void ReverseEffects()
    {
        (double[] lower, double[] slopes) = (Elements, Slopes);
        (Update[] updates, int[] updateStarts) = (pattern.Updates, pattern.UpdateStarts);
        for (int j = effects - 1; j >= 0; j--)
        {
            for (int k = updateStarts[j]; k < updateStarts[j + 1]; k++)
            {
                (int target, int left, int right) = updates[k];
                slopes[left] -= slopes[target] * lower[right];
                slopes[right] -= slopes[target] * lower[left];
            }

            double reciprocal = reciprocals[coefficients + j], ofPivot = slopes[starts[j]];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                slopes[place] *= reciprocal;
                ofPivot -= slopes[place] * lower[place];
            }

            slopes[starts[j]] = ofPivot * reciprocal / 2;
        }
    }
}
