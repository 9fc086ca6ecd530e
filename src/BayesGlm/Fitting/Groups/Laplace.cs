using BayesGlm.Fitting.Maximiser;
using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>How the likelihood depends on one block's covariance Σ, on that block's axes.</summary>
/// <param name="Axes">The axes.</param>
/// <param name="Score">2Λ′GΛ, where the likelihood changes by tr(G dΣ).</param>
/// <param name="Freedom">
/// The sum over the levels of I − Var(u | y). Its diagonal holds the effective degrees of freedom along each axis.
/// </param>
internal sealed record BlockSlope(PrincipalAxes Axes, Matrix<double> Score, Matrix<double> Freedom);

/// <summary>
/// The likelihood with the group effects integrated out by Laplace's method, which is exact for a linear model. With H
/// the observed curvature at the effects' mode, it is the joint density there less ½ log det H. Its gradient is exact,
/// and allows for the way that the mode and H move. Its curvature is <see cref="AverageInformation"/>.
/// </summary>
internal sealed class Laplace : IObjective
{
    /// <summary>Beyond this conditional variance, 1 less the variance has lost digits.</summary>
    private const double Uninformed = 0.99;

    private readonly DeterminantSlope determinant;
    private readonly Quadrature? quadrature;
    private readonly Execution solvers;
    private readonly double[] gradient;
    private double[] point = [];
    private double value, magnitude, highest = double.NegativeInfinity;

    public Laplace(GroupedPosterior posterior, Execution execution)
    {
        Posterior = posterior;
        solvers = posterior.IsSmall ? execution with { Threads = 1 } : execution;
        Effects = new(posterior, execution);
        determinant = new(posterior, Effects.Point, execution);
        quadrature = posterior is { Nodes: > 1, Blocks: [_] } ? new(posterior, Effects.Point, execution) : null;
        gradient = new double[posterior.Size];
        Inverse = new(posterior.Groups.Pattern, posterior.FixedSize, posterior.Weights);
    }

    public GroupedPosterior Posterior { get; }

    public int Size => Posterior.Size;

    /// <summary>The inner climb. This and all that follows describe the last point.</summary>
    public ConditionalEffects Effects { get; }

    /// <summary>
    /// H⁻¹ where H has elements. Quadrature scales it: see <see cref="QuadratureGain.PivotWeights"/>.
    /// </summary>
    public SparseCurvature Inverse { get; }

    public QuadratureGain? Gain { get; private set; }

    /// <summary>The effective degrees of freedom of each effect.</summary>
    public double[] Freedom { get; private set; } = [];

    public BlockSlope[] Slopes { get; private set; } = [];

    /// <summary>Null if there are no smooths.</summary>
    public PenaltySlopes? OfPenalties { get; private set; }

    /// <summary>What integrating adds to the joint density at the mode.</summary>
    public double Volume { get; private set; }

    /// <summary>
    /// The most by which the rows multiply the variance of an effect. Above 1 they curve upwards, as a mixture's can,
    /// and where that makes the effect's mode vanish the approximation has a pole.
    /// </summary>
    public double Widening => Gain is null && Posterior.Groups.Size > 0
        ? Posterior.Groups.Pattern.Diagonal.Max(place => Inverse.Elements[place])
        : 1;

    /// <summary>Begins a climb elsewhere, so that the effects follow it and not the highest point so far.</summary>
    public void Restart() => highest = double.NegativeInfinity;

    /// <summary>Shares out work that only reads the factor, such as a solve for each coefficient.</summary>
    public void ForEach(int items, Action<int> work) => solvers.ForEach(items, (_, item) => work(item));

    public void Evaluate(Evaluation at)
    {
        if (!at.Point.AsSpan().SequenceEqual(point))
        {
            point = [.. at.Point];
            value = Effects.TryFind(point) ? Integrate() : double.NaN;
        }

        (at.Value, at.Magnitude) = (value, magnitude);
        gradient.CopyTo(at.Gradient, 0);
        if (value >= highest)
        {
            (highest, Effects.Anchor) = (value, Effects.Modes);
        }

        if (at.IsValid && at.HasCurvature)
        {
            AverageInformation.Write(this, at);
        }
    }

    /// <summary>The share of a nested effect in <see cref="Volume"/>, without that of quadrature.</summary>
    public double VolumeOf(int effect)
    {
        double weight = Posterior.Weights[effect];
        return -weight * (Effects.Factor.LogPivot(effect) - (weight == 1 ? 0 : Math.Log(weight))) / 2;
    }

    /// <summary>Returns the value, and leaves the gradient.</summary>
    private double Integrate()
    {
        Newton inner = Effects.Climb;
        int first = Posterior.FixedSize;
        Gain = quadrature?.At(inner.Point, Effects.Curvature);
        Effects.Factor.InverseWhereStored(Gain?.PivotWeights ?? Posterior.Weights, Inverse);
        double[] slope = determinant.At(inner.Point, Inverse);
        foreach (PriorTerm term in Posterior.IsRestricted ? Posterior.Population.Prior.Each : [])
        {
            term.AddDeterminantSlope(Posterior.Population.Parameters, inner.Point, Inverse.Dense, first, slope);
        }

        // The factor is from just before the climb's last step.
        Volume = Vectors.Dot(slope, inner.Step) + Vectors.Sum(Gain?.Values) - (Effects.Factor.LogDeterminantOfRest / 2);
        for (int effect = 0; effect < Posterior.Groups.Pattern.Sparse; effect++)
        {
            Volume += VolumeOf(effect);
        }

        // The slope in the mode counts through the mode's own slope in each parameter, H⁻¹ times a mixed curvature.
        Vectors.AddScaled(slope.AsSpan(first, Gain?.ModeSlopes.Length ?? 0), 1, Gain?.ModeSlopes);
        double[] drift = [.. slope];
        Effects.Factor.Solve(drift);
        Freedom = EffectiveFreedom();
        Slopes = Array.ConvertAll(Effects.Axes, axes => SlopeOf(axes, drift));
        Array.ForEach(Slopes, WriteGradient);
        OfPenalties = Posterior.Penalties.Count == 0 ? null : new(Posterior.Penalties, point, Effects, Inverse, drift);
        Volume += OfPenalties?.Volume ?? 0;
        for (int k = 0; k < Posterior.Penalties.Count; k++)
        {
            gradient[Posterior.Penalties.Start + k] = OfPenalties!.Slope(k);
        }

        Vectors.AddScaled(drift, 1, inner.Step);
        double[] throughMode = Effects.Curvature.Times(drift);
        for (int j = 0; j < first; j++)
        {
            gradient[j] = inner.Current.Gradient[j] + slope[j] - throughMode[j] + (Gain?.Scores[j] ?? 0);
        }

        magnitude = inner.Current.Magnitude + Math.Abs(Volume) + (1 / Effects.Factor.LeastPivotShare);
        return double.IsFinite(Vectors.Sum(gradient)) ? inner.Maximum + Volume : double.NaN;
    }

    [MethodImpl(Lanes.Hot)]
    private double[] EffectiveFreedom()
    {
        if (Gain is not null)
        {
            // The inverse is scaled, but each effect stands alone.
            return [.. Effects.Curvature.Elements.Zip(Posterior.Weights, (own, w) => w * own / (own + w))];
        }

        double[] freedom = Effects.Curvature.DiagonalOfProduct(Inverse), elements = Inverse.Elements;
        int[] diagonal = Posterior.Groups.Pattern.Diagonal;
        for (int j = 0; j < freedom.Length; j++)
        {
            // The product cancels where the data say much, and the difference where they say little.
            double variance = elements[diagonal[j]];
            freedom[j] = variance < Uninformed ? Posterior.Weights[j] * (1 - variance) : freedom[j];
        }

        return freedom;
    }

    private BlockSlope SlopeOf(PrincipalAxes axes, double[] drift)
    {
        (EffectBlock block, GroupDesign groups, double[] mode) = (axes.Block, Posterior.Groups, Effects.Climb.Point);
        double[] weights = Posterior.Weights[groups.EffectsOf(block.Factor, block.First)];
        double[][] weighted = [.. Enumerable.Range(0, block.Width).Select(Weighted)];
        Matrix<double> freedom = block.Square((j, k) => j == k
            ? Vectors.Sum(Freedom.AsSpan(groups.EffectsOf(block.Factor, block.First + j)))
            : -Vectors.Dot(weights, Covariances(block.First + j, block.First + k)));
        Matrix<double> squares = Products(mode), drifts = Products(drift);
        return new(axes, squares + drifts + drifts.Transpose() - freedom + Vectors.Sum(Gain?.Moments), freedom);

        Span<double> Covariances(int j, int k) => Inverse.Elements.AsSpan(groups.ElementsOf(block.Factor, j, k));

        Matrix<double> Products(double[] other) =>
            block.Square((j, k) => Vectors.Dot(weighted[j], Effects.Along(other, block, k)));

        double[] Weighted(int axis)
        {
            double[] product = new double[weights.Length];
            TensorPrimitives.Multiply(weights, Effects.Along(mode, block, axis), product);
            return product;
        }
    }

    private void WriteGradient(BlockSlope slope)
    {
        PrincipalAxes axes = slope.Axes;
        foreach ((int place, Matrix<double> change) in axes.Changes.Index())
        {
            gradient[axes.Block.Start + place] = (axes.RelativeChange(change) * slope.Score).Trace() / 2;
        }
    }
}
