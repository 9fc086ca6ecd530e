namespace BayesGlm.Estimators.Hierarchical;

/// <summary>A guide's factor, with the effects eliminated first and the coefficients in full.</summary>
internal sealed partial class SparseGuideFactor(GuidePattern layout) : GuideFactor(layout)
{
    private readonly GuidePattern pattern = layout;
    private readonly int effects = layout.Effects, coefficients = layout.Coefficients;
    private readonly int[] starts = layout.Starts, rows = layout.Rows;

    [MethodImpl(Lanes.Kernel)]
    public override void SolveLower(Span<double> x)
    {
        double[] lower = Elements;
        Span<double> ofEffects = x[coefficients..];
        for (int j = 0; j < effects; j++)
        {
            double solved = ofEffects[j] *= Reciprocals[coefficients + j];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                ofEffects[rows[place]] -= lower[place] * solved;
            }
        }

        for (int i = 0; i < coefficients; i++)
        {
            x[i] = (x[i] - Vectors.ShortDot(Border(i), ofEffects) - Vectors.ShortDot(x[..i], Row(i))) * Reciprocals[i];
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void SolveUpper(Span<double> x)
    {
        double[] lower = Elements;
        Span<double> ofEffects = x[coefficients..];
        for (int i = coefficients - 1; i >= 0; i--)
        {
            x[i] *= Reciprocals[i];
            Vectors.AddScaled(x[..i], -x[i], Row(i));
            Vectors.AddScaled(ofEffects, -x[i], Border(i));
        }

        for (int j = effects - 1; j >= 0; j--)
        {
            double sum = ofEffects[j];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                sum -= lower[place] * ofEffects[rows[place]];
            }

            ofEffects[j] = sum * Reciprocals[coefficients + j];
        }
    }

    [MethodImpl(Lanes.Kernel)]
    protected override void Eliminate()
    {
        FactoriseEffects();
        for (int i = 0; i < coefficients; i++)
        {
            Span<double> border = Border(i), row = Row(i);
            SolveBorder(border);
            for (int j = 0; j <= i; j++)
            {
                double sum = row[j] - Vectors.ShortDot(border, Border(j)) - Vectors.ShortDot(row[..j], Row(j));
                row[j] = j < i ? sum * Reciprocals[j] : Math.Sqrt(sum);
            }

            Reciprocals[i] = 1 / row[i];
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<double> Border(int coefficient) => Elements.AsSpan(pattern.BorderOf(coefficient));

    [MethodImpl(Lanes.Inline)]
    private Span<double> Row(int coefficient) => Elements.AsSpan(pattern.RowOf(coefficient));

    [MethodImpl(Lanes.Kernel)]
    private void FactoriseEffects()
    {
        double[] lower = Elements;
        (Update[] updates, int[] updateStarts) = (pattern.Updates, pattern.UpdateStarts);
        for (int j = 0; j < effects; j++)
        {
            double reciprocal = Reciprocals[coefficients + j] = 1 / Math.Sqrt(lower[starts[j]]);
            for (int place = starts[j]; place < starts[j + 1]; place++)
            {
                lower[place] *= reciprocal;
            }

            for (int k = updateStarts[j]; k < updateStarts[j + 1]; k++)
            {
                lower[updates[k].Target] -= lower[updates[k].Left] * lower[updates[k].Right];
            }
        }
    }

    /// <summary>Like the first half of <see cref="SolveLower"/>, but it passes over the loose effects.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void SolveBorder(Span<double> border)
    {
        (double[] lower, int[] links, int[] linkStarts) = (Elements, pattern.Links, pattern.LinkStarts);
        if (links.Length == 0)
        {
            TensorPrimitives.Multiply(border, Reciprocals.AsSpan(coefficients), border);
            return;
        }

        for (int j = 0; j < effects; j++)
        {
            double solved = border[j] *= Reciprocals[coefficients + j];
            for (int k = linkStarts[j]; k < linkStarts[j + 1]; k++)
            {
                border[rows[links[k]]] -= lower[links[k]] * solved;
            }
        }
    }
}
