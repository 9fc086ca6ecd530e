using BayesGlm.Fitting.Maximiser;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>The standardised effects at their mode, from which a climb at a nearby point can start.</summary>
/// <param name="Point">The coefficients, any log dispersion or size, and the effects.</param>
/// <param name="Axes">The axes of each block, on which the effects are measured.</param>
internal sealed record EffectModes(double[] Point, PrincipalAxes[] Axes)
{
    /// <summary>Those that the smooths gave the coefficients.</summary>
    public double[] Precisions { get; init; } = [];
}

/// <summary>The inner climb: the mode of the effects, and under REML of the coefficients, given all else.</summary>
internal sealed class ConditionalEffects
{
    /// <summary>
    /// The variances' gradient is differenced, so it needs nearly all the digits that there are. The last step is still
    /// taken, and only the curvature is out by the tolerance, so large data spare a pass as plain fits do.
    /// </summary>
    private const double LeastTolerance = 1e-10, MostTolerance = 1e-8, ToleranceForRow = 1e-14;

    /// <summary>What the curvature adds to a pass, in passes without it, before its factor fills in.</summary>
    private const double CostOfCurvature = 3;

    /// <summary>
    /// The last curvature serves to start a climb if the loadings have changed by less than this share.
    /// </summary>
    private const double Near = 0.05;

    private const int MostSteps = 200;

    private readonly GroupedPosterior posterior;
    private readonly GroupedSum sum;
    private bool hasFactor;

    public ConditionalEffects(GroupedPosterior posterior, Execution execution)
    {
        this.posterior = posterior;
        sum = new(posterior.Rows, posterior.Density, posterior.Weights, execution);
        var stop = new StoppingRule
        {
            Units = posterior.Units[..posterior.FixedSize],
            Tolerance = Math.Clamp(ToleranceForRow * posterior.Rows.Count, LeastTolerance, MostTolerance),
            MaxIterations = MostSteps,
        };
        double cost = CostOfCurvature + (posterior.Groups.Pattern.Work / (20.0 * posterior.Rows.Count));
        CurvaturePolicy policy = posterior is { IsRestricted: true, Population.Prior.IsConcave: false }
            ? CurvaturePolicy.Fresh
            : posterior.Density.IsQuadratic ? CurvaturePolicy.Constant
            : posterior.IsSmall ? CurvaturePolicy.Fresh
            : CurvaturePolicy.Reused(cost) with { StartsFromNeighbour = true };
        IObjective joint = posterior.IntegratesCoefficients ? posterior.WithPrior(sum, execution) : sum;
        Climb = new(joint, stop, execution, posterior.HeldWithEffects, policy);
    }

    public Newton Climb { get; }

    /// <summary>The axes of the last climb.</summary>
    public PrincipalAxes[] Axes { get; private set; } = [];

    /// <summary>What the smooths gave the coefficients in the last climb.</summary>
    public double[] Precisions => sum.Precisions;

    /// <summary>The point as a pass takes it, with the loadings of the last climb.</summary>
    public GroupedPoint Point => sum.Point;

    public SparseCurvature Curvature => (SparseCurvature)Climb.Current.Curvature;

    public SparseCholesky Factor => (SparseCholesky)Climb.Factor;

    /// <summary>Where climbs start; at effects of 0 if it is null.</summary>
    public EffectModes? Anchor { get; set; }

    public EffectModes Modes => new([.. Climb.Point], Axes) { Precisions = Precisions };

    /// <summary>Finds the mode at a point of the outer climb; false if there is none with a curvature.</summary>
    public bool TryFind(double[] outer)
    {
        PrincipalAxes[] earlier = Axes;
        Axes = [.. posterior.Blocks.Select((block, b) =>
            new PrincipalAxes(block, outer, posterior.SpreadUnit, earlier.ElementAtOrDefault(b)))];
        Array.ForEach(Axes, WriteLoadings);
        (double[] before, sum.Precisions) = (sum.Precisions, posterior.Penalties.Precisions(outer));
        bool keepsFactor = hasFactor && !posterior.Density.IsQuadratic && !posterior.IsSmall
            && Axes.Zip(earlier).All(axes => axes.First.DistanceFrom(axes.Second) < Near)
            && before.Zip(Precisions).All(pair => Math.Abs(pair.First - pair.Second) <= 2 * Near * pair.Second);
        hasFactor = TryFrom(Start(outer, Anchor), keepsFactor ? Factor : null)
            || (Anchor is not null && TryFrom(Start(outer, null), null));
        return hasFactor;
    }

    /// <summary>
    /// The dense part of the inverse, were every coefficient found with the effects; null if there is none.
    /// </summary>
    public double[]? InverseWithAllCoefficients(Execution execution) =>
        Climb.Current.Factor((posterior with { IsRestricted = true }).HeldWithEffects, execution)?.Inverse();

    /// <summary>The slope of the last mode in a coefficient that is not integrated out.</summary>
    public double[] DriftWith(int coefficient)
    {
        double[] drift = Curvature.Column(coefficient);
        Factor.Solve(drift);
        Vectors.Scale(drift, -1);
        return drift;
    }

    /// <summary>The effects along one axis of a block, a level at a time, in a vector like the climb's point.</summary>
    public Span<double> Along(double[] vector, EffectBlock block, int axis) =>
        vector.AsSpan(posterior.FixedSize)[posterior.Groups.EffectsOf(block.Factor, block.First + axis)];

    /// <summary>Adds to each level's effects in a block the product of a matrix with those in another vector.</summary>
    public void AddProduct(double[] target, EffectBlock block, Matrix<double> matrix, double[] source)
    {
        foreach ((int j, int k, double element) in matrix.EnumerateIndexed())
        {
            Vectors.AddScaled(Along(target, block, j), element, Along(source, block, k));
        }
    }

    private bool TryFrom(double[] start, IFactor? curvature) =>
        Climb.Maximise(start, curvature) == Outcome.Converged && Climb.Current.Wanted == Derivatives.Observed;

    private double[] Start(double[] outer, EffectModes? near)
    {
        double[] start = new double[sum.Size];
        outer.AsSpan(0, posterior.FixedSize).CopyTo(start);
        if (near is null)
        {
            return start;
        }

        foreach (int j in Enumerable.Range(0, posterior.Coefficients).Where(posterior.Integrates))
        {
            // Like an effect, a bending coefficient stays as it was unless its spread has fallen by more than half.
            double kept = near.Precisions.ElementAtOrDefault(j) > 0 ? 4 * near.Precisions[j] / Precisions[j] : 1;
            start[j] = near.Point[j] * Math.Min(kept, 1);
        }

        foreach ((PrincipalAxes axes, PrincipalAxes earlier) in Axes.Zip(near.Axes))
        {
            AddProduct(start, axes.Block, axes.CarryFrom(earlier), near.Point);
        }

        return start;
    }

    private void WriteLoadings(PrincipalAxes axes)
    {
        EffectBlock block = axes.Block;
        int width = posterior.Groups.Factors[block.Factor].Width;
        for (int i = 0; i < block.Width; i++)
        {
            for (int j = 0; j < block.Width; j++)
            {
                Point.Loadings[block.Factor][((block.First + i) * width) + block.First + j] = axes.Loading(i, j);
            }
        }
    }
}
