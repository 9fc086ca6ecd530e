using BayesGlm.Draws;
using BayesGlm.Fitting.Groups;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>The draws of a model with group effects, on the user's scales, as threads enter them.</summary>
internal sealed class MultilevelTable(GroupedMode mode, int draws)
{
    private readonly GroupedPosterior posterior = mode.Unweighted;

    public FactorDraws[] Groups { get; } =
        FactorDraws.RoomFor(draws, mode.Likelihood.Model.Groups, "Lower Draws, or use Fit.");

    public DrawTable Coefficients { get; } = new(mode.Plain, draws);

    /// <summary>Those of the dispersion or the size, if the model estimates one.</summary>
    public double[][] Others { get; } = mode.Unweighted.HasScalar ? [new double[draws]] : [];

    public IEnumerable<string> OtherNames => posterior.HasScalar ? [posterior.Rows.Shape.Predictors[^1].Name] : [];

    /// <summary>The draws of everything but the coefficients.</summary>
    public IEnumerable<double[]> OwnColumns =>
        Others.Concat(Groups.SelectMany(factor => factor.Loadings.Concat(factor.Effects)));

    /// <summary>For each factor, the draws in which its covariance is singular.</summary>
    public int[] Singular { get; } = new int[mode.Likelihood.Model.Groups.Length];

    /// <summary>Enters a draw's maximum, with effects that were drawn there.</summary>
    public void Set(int draw, Summit summit, EffectModes effects)
    {
        GroupedMode drawn = mode with { Summit = summit };
        Coefficients.Set(draw, drawn.Coefficients);
        if (summit.Limit is { } limit)
        {
            Coefficients.Limits.Add(limit);
        }

        if (posterior.HasScalar)
        {
            Others[0][draw] = posterior.EstimatesSize ? drawn.Family.Size!.Value : drawn.Dispersion;
        }

        foreach (PrincipalAxes axes in effects.Axes)
        {
            EffectBlock block = axes.Block;
            Groups[block.Factor].Set(draw, block.First, block.ToUser * axes.ExactLoadings, Of(block, effects.Point));
        }

        IEnumerable<PrincipalAxes> singular = effects.Axes.Where(axes => axes.Roots.Contains(0));
        foreach (int factor in singular.Select(axes => axes.Block.Factor).Distinct())
        {
            Interlocked.Increment(ref Singular[factor]);
        }
    }

    /// <summary>A block's standardised effects, with a column for each level.</summary>
    private Matrix<double> Of(EffectBlock block, double[] point)
    {
        double[] Along(int column) =>
            point.AsSpan(posterior.FixedSize)[posterior.Groups.EffectsOf(block.Factor, column)].ToArray();
        return Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(block.First, block.Width).Select(Along));
    }
}
