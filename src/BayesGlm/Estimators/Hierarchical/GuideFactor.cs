namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// The Cholesky factor L of a guide's precision, with the effects eliminated first. Vectors hold the coefficients and
/// then the effects. The other part of this class runs the factorisation backwards, for its derivatives.
/// </summary>
internal sealed partial class GuideFactor(GuidePattern pattern)
{
    private readonly int effects = pattern.Effects, coefficients = pattern.Coefficients;
    private readonly int[] starts = pattern.Starts, rows = pattern.Rows;

    /// <summary>One over each diagonal element, in the order of a vector.</summary>
    private readonly double[] reciprocals = new double[pattern.Coefficients + pattern.Effects];

    private readonly double[] logs = new double[pattern.Coefficients + pattern.Effects];

    /// <summary>The precision, until <see cref="Factorise"/> makes it L.</summary>
    public double[] Elements { get; } = new double[pattern.Length];

    /// <summary>Returns log det L, which is NaN unless the precision is positive definite.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double Factorise()
    {
        FactoriseEffects();
        for (int i = 0; i < coefficients; i++)
        {
            Span<double> border = Border(i), row = Row(i);
            SolveBorder(border);
            int first = i + 1 - row.Length;
            for (int j = first; j <= i; j++)
            {
                double sum = row[j - first] - Vectors.Dot(border, Border(j)) - Vectors.Dot(row[..(j - first)], Row(j)[..^1]);
                row[j - first] = j < i ? sum * reciprocals[j] : Math.Sqrt(sum);
            }

            reciprocals[i] = 1 / row[^1];
        }

        TensorPrimitives.Log(reciprocals, logs);
        return -Vectors.Sum(logs);
    }

    /// <summary>x ← L⁻¹x.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void SolveLower(Span<double> x)
    {
        double[] lower = Elements;
        Span<double> ofEffects = x[coefficients..];
        for (int j = 0; j < effects; j++)
        {
            double solved = ofEffects[j] *= reciprocals[coefficients + j];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                ofEffects[rows[place]] -= lower[place] * solved;
            }
        }

        for (int i = 0; i < coefficients; i++)
        {
            Span<double> row = Row(i)[..^1];
            x[i] = (x[i] - Vectors.Dot(Border(i), ofEffects) - Vectors.Dot(row, x[(i - row.Length)..i])) * reciprocals[i];
        }
    }

    /// <summary>x ← L′⁻¹x.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void SolveUpper(Span<double> x)
    {
        double[] lower = Elements;
        Span<double> ofEffects = x[coefficients..];
        for (int i = coefficients - 1; i >= 0; i--)
        {
            Span<double> row = Row(i)[..^1];
            x[i] *= reciprocals[i];
            Vectors.AddScaled(x[(i - row.Length)..i], -x[i], row);
            Vectors.AddScaled(ofEffects, -x[i], Border(i));
        }

        for (int j = effects - 1; j >= 0; j--)
        {
            double sum = ofEffects[j];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                sum -= lower[place] * ofEffects[rows[place]];
            }

            ofEffects[j] = sum * reciprocals[coefficients + j];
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
            double reciprocal = reciprocals[coefficients + j] = 1 / Math.Sqrt(lower[starts[j]]);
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
            TensorPrimitives.Multiply(border, reciprocals.AsSpan(coefficients), border);
            return;
        }

        for (int j = 0; j < effects; j++)
        {
            double solved = border[j] *= reciprocals[coefficients + j];
            for (int k = linkStarts[j]; k < linkStarts[j + 1]; k++)
            {
                border[rows[links[k]]] -= lower[links[k]] * solved;
            }
        }
    }
}
