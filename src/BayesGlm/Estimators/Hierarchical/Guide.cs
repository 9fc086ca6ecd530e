namespace BayesGlm.Estimators.Hierarchical;

/// <summary>A quadratic in the coefficients and effects, about some anchor.</summary>
/// <param name="Gradient">Its gradient at the anchor.</param>
/// <param name="Precision">Minus its Hessian, in the layout of a <see cref="GuidePattern"/>.</param>
internal sealed record Quadratic(double[] Gradient, double[] Precision);

/// <summary>
/// Quadratics that stand in for the log-likelihood and for the fixed part of the prior. Each is a mean over some
/// points: over draws, that is close to the best normal approximation, even where the one at the mode is poor.
/// </summary>
internal sealed class Guide(GuidePattern pattern)
{
    private int points;

    public double[] Anchor { get; } = new double[pattern.Coefficients + pattern.Effects];

    /// <summary>At unit dispersion.</summary>
    public Quadratic OfData { get; } = Zero(pattern);

    public Quadratic OfPrior { get; } = Zero(pattern);

    /// <summary>Takes one more point into the means.</summary>
    public void Add(JointDensity density, ReadOnlySpan<double> latent, double scalar)
    {
        points++;
        Vectors.Scale(Anchor, 1 - (1.0 / points));
        Vectors.AddScaled(Anchor, 1.0 / points, latent);
        Add(OfData, density.OfData(latent, scalar), 1 / density.Precision(scalar));
        Add(OfPrior, density.OfPrior(latent), 1);
    }

    private static Quadratic Zero(GuidePattern pattern) =>
        new(new double[pattern.Coefficients + pattern.Effects], new double[pattern.Length]);

    /// <summary>
    /// The evaluation's point may have a scalar after the coefficients, and need not have the effects.
    /// </summary>
    private void Add(Quadratic mean, Evaluation at, double factor)
    {
        (double[] gradient, double[] precision) = mean;
        (int coefficients, int first) = (pattern.Coefficients, at.Curvature.DenseSize);
        double share = factor / points;
        Vectors.Scale(gradient, 1 - (1.0 / points));
        Vectors.Scale(precision, 1 - (1.0 / points));
        Vectors.AddScaled(gradient.AsSpan(0, coefficients), share, at.Gradient.AsSpan(0, coefficients));
        for (int i = 0; i < coefficients; i++)
        {
            Span<double> row = precision.AsSpan(pattern.RowOf(i));
            Vectors.AddScaled(row, share, at.Curvature.Dense.AsSpan((i * first) + i + 1 - row.Length, row.Length));
        }

        if (at.Curvature is SparseCurvature sparse)
        {
            Vectors.AddScaled(gradient.AsSpan(coefficients), share, at.Gradient.AsSpan(first));
            AddEffects(precision, sparse, share);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddEffects(double[] precision, SparseCurvature curvature, double share)
    {
        (double[] elements, double[] products, int[] places) = (curvature.Elements, curvature.Border, pattern.Places);
        for (int e = 0; e < places.Length; e++)
        {
            if (places[e] >= 0)
            {
                precision[places[e]] += share * elements[e];
            }
        }

        for (int i = 0; i < pattern.Coefficients; i++)
        {
            Span<double> border = precision.AsSpan(pattern.BorderOf(i));
            for (int j = 0; j < border.Length; j++)
            {
                border[j] += pattern.IsLoose(j) ? 0 : share * products[(j * curvature.DenseSize) + i];
            }
        }
    }
}
