using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>What a fit keeps of the effects at a summit. It must be made while the likelihood is still there.</summary>
internal sealed class SummitDescription
{
    private readonly GroupedPosterior posterior;
    private readonly FactorEstimates[] factors;
    private readonly CrossCovariance[] crossings;
    private readonly BlockSlope[] slopes;
    private readonly double[] freedom, leastErrors;

    /// <summary>The inverse of the curvature in the coefficients that are integrated out; null if none is.</summary>
    private readonly double[]? ofIntegrated;

    /// <summary>For each other coefficient, how those move with it. Only a family with parts needs this.</summary>
    private readonly (int Coefficient, double[] Drift)[] followers = [];

    public SummitDescription(Laplace laplace, Execution execution)
    {
        (posterior, slopes, freedom) = (laplace.Posterior, laplace.Slopes, laplace.Freedom);
        ReadOnlySpan<double> effects = laplace.Effects.Climb.Point.AsSpan(posterior.FixedSize);
        double[] weighted = new double[effects.Length];
        TensorPrimitives.Multiply(effects, posterior.Weights, weighted);
        Widening = laplace.Widening;
        Noise = laplace.Effects.Climb.Current.Noise;
        Information = new DenseCurvature(posterior.FixedSize);
        laplace.Effects.Curvature.Dense.CopyTo(Information.Dense, 0);
        if (posterior is { HasParts: true, IntegratesCoefficients: true })
        {
            ofIntegrated = [.. laplace.Inverse.Dense];
            followers = [.. Enumerable.Range(0, posterior.Coefficients)
                .Where(j => !posterior.Integrates(j))
                .Select(j => (j, laplace.Effects.DriftWith(j)[..posterior.Coefficients]))];
        }

        var distribution = new EffectDistribution(laplace, execution);

        // With smooths the likelihood is that given the curves, which their effective degrees of freedom pay for.
        double volume = posterior.Penalties.Count > 0 ? -distribution.LogDeterminant / 2 : laplace.Volume;
        Adjustment = volume - (Vectors.Dot(weighted, effects) / 2);
        factors = [.. Enumerable.Range(0, posterior.Groups.Factors.Length).Select(distribution.Of)];
        leastErrors = distribution.LeastErrors;
        IEnumerable<(int Earlier, int Later)> pairs = posterior.Groups.Crossings.Keys.Order();
        crossings = [.. pairs.Select(pair => distribution.Between(pair.Earlier, pair.Later))];
    }

    /// <inheritdoc cref="GroupedMode.Adjustment"/>
    public double Adjustment { get; }

    /// <summary>The information in the coefficients, were the effects known.</summary>
    public ICurvature Information { get; }

    /// <inheritdoc cref="Laplace.Widening"/>
    public double Widening { get; }

    /// <summary>The rounding error of the likelihood.</summary>
    public double Noise { get; }

    /// <summary>
    /// That of the coefficients, from the root of the covariance of all that was climbed. Those that are integrated out
    /// vary about a mode which follows the others.
    /// </summary>
    public double[] Covariance(double[][] root, bool isKnown)
    {
        int size = posterior.Coefficients;
        double[] covariance = isKnown && ofIntegrated is not null
            ? [.. ofIntegrated]
            : [.. Enumerable.Repeat(isKnown ? 0 : double.NaN, size * size)];
        foreach (double[] climbed in root)
        {
            double[] direction = climbed[..size];
            Array.ForEach(followers, each => Vectors.AddScaled(direction, climbed[each.Coefficient], each.Drift));
            for (int i = 0; i < size; i++)
            {
                Vectors.AddScaled(covariance.AsSpan(i * size, size), direction[i], direction);
            }
        }

        return covariance;
    }

    /// <summary>With the uncertainty of the spreads, from the root of the covariance of all the parameters.</summary>
    public GroupEstimates Estimates(double[][] root, double[] covariance, Likelihood likelihood)
    {
        int unpenalised = posterior.MeanCoefficients - posterior.Penalties.Covered.Length;
        double residualFreedom = likelihood.Model.Dispersion.IsEstimated
            ? Math.Max(likelihood.ObservationCount - Vectors.Sum(freedom) - unpenalised, 1)
            : double.PositiveInfinity;
        return new([.. factors.Select(WithUncertainty)], crossings);

        FactorEstimates WithUncertainty(FactorEstimates factor, int f)
        {
            BlockSlope[] own = Array.FindAll(slopes, slope => slope.Axes.Block.Factor == f);
            double[] errors = new double[factor.Width * factor.Width];
            List<VarianceLikelihood> variances = [];
            foreach (BlockSlope slope in own)
            {
                Matrix<double>[] changes =
                    Array.ConvertAll(root, direction => ChangeInCovariance(slope.Axes, direction));
                variances.AddRange(Likelihoods(slope, changes, residualFreedom));
                WriteCorrelationErrors(slope.Axes, changes, errors, factor.Width);
            }

            float[] drifts = DriftGrid.Rounded(factor.Drifts, covariance, leastErrors[f]);
            return factor with { Drifts = drifts, VarianceLikelihoods = [.. variances], CorrelationErrors = errors };
        }
    }

    /// <summary>The slope of a block's covariance along a direction, in units of its user's columns.</summary>
    private static Matrix<double> ChangeInCovariance(PrincipalAxes axes, double[] direction)
    {
        Matrix<double> half = axes.RootWith(j => axes.Roots[j]) * axes.Block.Root(direction);
        Matrix<double> rows = UnitRows(axes.Block);
        return rows * (half + half.Transpose()).TransposeAndMultiply(rows);
    }

    /// <summary>The change to the user's columns, scaled so that no square overflows.</summary>
    private static Matrix<double> UnitRows(EffectBlock block) =>
        block.Square((i, j) => block.ToUser[i, j] / ScaleOf(block, i));

    private static double ScaleOf(EffectBlock block, int column) => block.ToUser.Row(column).AbsoluteMaximum();

    /// <summary>Those of Fisher's z. A singular block lies on an edge, where the delta method says nothing.</summary>
    private static void WriteCorrelationErrors(PrincipalAxes axes, Matrix<double>[] changes, double[] errors, int width)
    {
        Matrix<double> loadings = UnitRows(axes.Block) * axes.ExactLoadings;
        Matrix<double> covariance = loadings.TransposeAndMultiply(loadings);
        var offDiagonal = covariance.EnumerateIndexed().Where(each => each.Item1 != each.Item2);
        foreach ((int i, int j, double element) in offDiagonal)
        {
            double scale = Math.Sqrt(covariance[i, i]) * Math.Sqrt(covariance[j, j]), correlation = element / scale;
            double Slope(Matrix<double> change) =>
                (change[i, j] / scale)
                - (correlation * ((change[i, i] / covariance[i, i]) + (change[j, j] / covariance[j, j])) / 2);
            double error = Vectors.Norm(Array.ConvertAll(changes, Slope)) / (1 - (correlation * correlation));
            errors[((axes.Block.First + i) * width) + axes.Block.First + j] =
                axes.Roots.Contains(0) ? double.PositiveInfinity : error;
        }
    }

    /// <summary>
    /// The information about the effects is about ν / (variance + noise), and the variance of an estimated variance is
    /// 2 (variance + noise)² / ν. Those two give ν and the noise. On an edge, ν is counted from the levels.
    /// </summary>
    private IEnumerable<VarianceLikelihood> Likelihoods(
        BlockSlope slope, Matrix<double>[] changes, double residualFreedom)
    {
        (PrincipalAxes axes, EffectBlock block) = (slope.Axes, slope.Axes.Block);
        Matrix<double> rows = UnitRows(block) * axes.Directions;
        double least = 1e-12 / Math.Pow(posterior.SpreadUnit + Vectors.Largest(axes.Roots), 2);
        Matrix<double> inverse = Spectrum.Of(axes.Unscaled(slope.Freedom)).Map(value => 1 / Math.Max(value, least));
        Matrix<double> perLevel = rows * inverse.TransposeAndMultiply(rows);
        double levels = Enumerable.Range(block.First, block.Width).Min(column => EffectiveLevels(block.Factor, column));
        for (int j = 0; j < block.Width; j++)
        {
            double measured = changes.Sum(change => Math.Pow(change[j, j] / perLevel[j, j], 2)) / 2;
            double counted = axes.Roots.Contains(0) ? levels * (1 + (levels / residualFreedom)) : 0;
            double nu = Math.Max(measured, counted);
            yield return new(Math.Sqrt(nu * perLevel[j, j]) * ScaleOf(block, j), nu);
        }
    }

    /// <summary>The number of equally informative levels that would say as much of a variance.</summary>
    private double EffectiveLevels(int factor, int column)
    {
        ReadOnlySpan<double> own = freedom.AsSpan(posterior.Groups.EffectsOf(factor, column));
        return double.MaxNumber(Math.Pow(Vectors.Sum(own) / Vectors.Norm(own), 2), 1);
    }
}
