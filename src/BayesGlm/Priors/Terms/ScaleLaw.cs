namespace BayesGlm.Priors.Terms;

/// <summary>
/// How the unknown scales of a normal prior arise from parameters that are free to be anything, and lie near 0 under
/// their own prior. It holds no work space, so threads share one.
/// </summary>
internal abstract class ScaleLaw
{
    public abstract int Size { get; }

    /// <summary>The quantities that a posterior reports.</summary>
    public abstract string[] Names { get; }

    /// <summary>Writes the log precision of each miss, and returns the log density of the parameters.</summary>
    public abstract double Evaluate(ReadOnlySpan<double> parameters, Span<double> logPrecisions);

    /// <summary>Writes the gradient of that density, plus that of a function with these slopes in those logs.</summary>
    public abstract void Differentiate(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> slopes, Span<double> gradient);

    public abstract void Report(ReadOnlySpan<double> parameters, Span<double> values);

    public abstract void Draw(RandomStream random, Span<double> parameters);

    /// <summary>The log density of the reported quantities, but for a constant.</summary>
    public virtual double LogDensity(ReadOnlySpan<double> values) => 0;
}

/// <summary>An element of a matrix.</summary>
internal readonly record struct Coupling(int Row, int Column, double Value);

/// <summary>
/// A normal prior with unknown scales. Each miss times the root of its precision is standardised, and these have the
/// precision matrix Q, whose determinant is 1.
/// </summary>
/// <param name="Rows">The functions and their targets, each scaled so that a miss of 1 is large but plausible.</param>
/// <param name="Law">The law of the precisions.</param>
internal sealed record ScaledNormal(PenaltyRow[] Rows, ScaleLaw Law)
{
    /// <summary>A lower triangular root of the inverse of Q; null if Q is the identity.</summary>
    public MathNet.Numerics.LinearAlgebra.Matrix<double>? Root { get; init; }

    /// <summary>The elements of Q that are not 0, from both triangles.</summary>
    public Coupling[] Couplings() => Root?.Inverse() is { } whitening
        ? [.. whitening.TransposeThisAndMultiply(whitening).EnumerateIndexed()
            .Where(cell => cell.Item3 != 0)
            .Select(cell => new Coupling(cell.Item1, cell.Item2, cell.Item3))]
        : [.. Enumerable.Range(0, Rows.Length).Select(k => new Coupling(k, k, 1))];
}
