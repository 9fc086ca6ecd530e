namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// Reverse-mode differentiation (Smith, 1995): from the slopes of any function in the elements of L to those in the
/// elements of the precision, at about twice the cost of the factorisation.
/// </summary>
internal sealed partial class SparseGuideFactor
{
    public override void Differentiate(double[] a, double[] b, double[] c, double[] d)
    {
        StartFromDeterminant();
        SubtractProduct(a, b);
        SubtractProduct(c, d);
        ReverseCoefficients();
        ReverseEffects();
    }

    [MethodImpl(Lanes.Kernel)]
    private void StartFromDeterminant()
    {
        Array.Clear(Slopes);
        for (int i = 0; i < coefficients; i++)
        {
            RowSlopes(i)[^1] = -Reciprocals[i];
        }

        for (int j = 0; j < effects; j++)
        {
            Slopes[starts[j]] = -Reciprocals[coefficients + j];
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void SubtractProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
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
            Vectors.AddScaled(BorderSlopes(i), -left[i], rightEffects);
            Vectors.AddScaled(RowSlopes(i), -left[i], right);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void ReverseCoefficients()
    {
        for (int i = coefficients - 1; i >= 0; i--)
        {
            Span<double> row = Row(i), ofRow = RowSlopes(i);
            for (int j = i; j >= 0; j--)
            {
                double ofSum = ofRow[j] *= j < i ? Reciprocals[j] : Reciprocals[i] / 2;
                RowSlopes(j)[j] -= j < i ? ofSum * row[j] : 0;
                Vectors.AddScaled(ofRow[..j], -ofSum, Row(j));
                Vectors.AddScaled(RowSlopes(j)[..j], -ofSum, row);
                Vectors.AddScaled(BorderSlopes(i), -ofSum, Border(j));
                Vectors.AddScaled(BorderSlopes(j), -ofSum, Border(i));
            }

            ReverseBorder(Border(i), BorderSlopes(i));
        }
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

            ofBorder[j] = slope *= Reciprocals[coefficients + j];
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

            double reciprocal = Reciprocals[coefficients + j], ofPivot = slopes[starts[j]];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                slopes[place] *= reciprocal;
                ofPivot -= slopes[place] * lower[place];
            }

            slopes[starts[j]] = ofPivot * reciprocal / 2;
        }
    }
}
