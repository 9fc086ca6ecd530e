using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// A block's covariance along its principal axes: S = V diag(μ) V′, and the effects are Λu with Λ = V diag(λ) and
/// λ = |μ|. On these axes all that concerns a vanishing λ is proportional to it, so nothing cancels, and a λ far too
/// small to matter gives the exact slopes at 0.
/// </summary>
internal sealed class PrincipalAxes
{
    /// <summary>The least λ, as a share of the natural scale.</summary>
    private const double Least = 1e-20;

    /// <summary>A root below this share of the greatest is what rounding leaves of 0.</summary>
    private const double Rounding = 1e-14;

    private readonly double least;

    /// <param name="block">The block.</param>
    /// <param name="point">A point that holds its S.</param>
    /// <param name="unit">The natural scale of an effect.</param>
    /// <param name="earlier">Axes whose directions are kept where they can be.</param>
    public PrincipalAxes(EffectBlock block, double[] point, double unit, PrincipalAxes? earlier)
    {
        Block = block;
        least = Least * unit;
        (Directions, double[] roots) = Spectrum.Of(block.Root(point));
        Roots = Array.ConvertAll(roots, root => Math.Abs(root) > Rounding * Vectors.Largest(roots) ? root : 0);
        for (int j = 0; j < block.Width && earlier is not null; j++)
        {
            if (Directions.Column(j) * earlier.Directions.Column(j) < 0)
            {
                Directions.SetColumn(j, -Directions.Column(j));
            }
        }
    }

    public EffectBlock Block { get; }

    /// <summary>V.</summary>
    public Matrix<double> Directions { get; }

    /// <summary>μ.</summary>
    public double[] Roots { get; }

    /// <summary>The slope of S in each of its parameters, on these axes.</summary>
    public Matrix<double>[] Changes =>
        field ??= [.. Block.Slopes.Select(slope => Directions.TransposeThisAndMultiply(slope * Directions))];

    /// <summary>Λ, with exact zeros where the covariance is singular.</summary>
    public Matrix<double> ExactLoadings => Block.Square((i, j) => Directions[i, j] * Math.Abs(Roots[j]));

    /// <summary>λ.</summary>
    public double Scale(int axis) => Math.Max(Math.Abs(Roots[axis]), least);

    public double Loading(int column, int axis) => Directions[column, axis] * Scale(axis);

    /// <summary>Λ⁻¹ dΣ Λ′⁻¹, for a change in S that is given on these axes.</summary>
    public Matrix<double> RelativeChange(Matrix<double> change) =>
        Block.Square((j, k) => (Roots[j] + Roots[k]) * change[j, k] / (Scale(j) * Scale(k)));

    /// <summary>A slope or an information that concerns u, as one that concerns the effects along the axes.</summary>
    public Matrix<double> Unscaled(Matrix<double> matrix) =>
        Block.Square((j, k) => matrix[j, k] / (Scale(j) * Scale(k)));

    /// <summary>S with other roots.</summary>
    public Matrix<double> RootWith(Func<int, double> root) =>
        Block.Square((i, j) => Directions[i, j] * root(j)).TransposeAndMultiply(Directions);

    /// <summary>
    /// What takes u on earlier axes to a guess at u on these. It keeps the effects as they were, unless their spread
    /// has fallen by more than half.
    /// </summary>
    public Matrix<double> CarryFrom(PrincipalAxes earlier)
    {
        Matrix<double> effects = Directions.TransposeThisAndMultiply(Block.Square(earlier.Loading));
        double[] spreads = [.. effects.RowNorms(2)];
        return Block.Square((j, k) => effects[j, k] / Scale(j) * Math.Min(1, Math.Pow(2 * Scale(j) / spreads[j], 2)));
    }

    /// <summary>The greatest share by which Λ differs from an earlier one.</summary>
    public double DistanceFrom(PrincipalAxes earlier) => Block
        .Square((i, j) => Math.Abs(Loading(i, j) - earlier.Loading(i, j)) / Scale(j))
        .Enumerate()
        .Max();
}
