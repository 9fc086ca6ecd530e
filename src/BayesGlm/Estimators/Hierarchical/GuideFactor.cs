namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// The Cholesky factor L of a guide's precision, which can also be run backwards for its derivatives. Vectors hold the
/// coefficients and then the effects.
/// </summary>
internal abstract class GuideFactor(GuidePattern pattern)
{
    private readonly double[] logs = new double[pattern.Coefficients + pattern.Effects];

    /// <summary>The precision, until <see cref="Factorise"/> makes it L.</summary>
    public double[] Elements { get; } = new double[pattern.Length];

    /// <summary>What <see cref="Differentiate"/> finds, laid out as the elements are.</summary>
    public double[] Slopes { get; } = new double[pattern.Length];

    /// <summary>One over each diagonal element of L, in the order of a vector.</summary>
    protected double[] Reciprocals { get; } = new double[pattern.Coefficients + pattern.Effects];

    public static GuideFactor For(GuidePattern pattern) =>
        pattern.IsDiagonal ? new DiagonalGuideFactor(pattern) : new SparseGuideFactor(pattern);

    /// <summary>Returns log det L, which is NaN unless the precision is positive definite.</summary>
    public double Factorise()
    {
        Eliminate();
        TensorPrimitives.Log(Reciprocals, logs);
        return -Vectors.Sum(logs);
    }

    /// <summary>x ← L⁻¹x.</summary>
    public abstract void SolveLower(Span<double> x);

    /// <summary>x ← L′⁻¹x.</summary>
    public abstract void SolveUpper(Span<double> x);

    /// <summary>
    /// Finds the slopes in the precision's stored elements of −log det L − a′Lb − c′Ld. Each of two solves with L
    /// passes on a function's slopes in that form.
    /// </summary>
    public abstract void Differentiate(double[] a, double[] b, double[] c, double[] d);

    protected abstract void Eliminate();
}

/// <summary>The factor of independent coefficients, with no effects.</summary>
internal sealed class DiagonalGuideFactor(GuidePattern pattern) : GuideFactor(pattern)
{
    public override void SolveLower(Span<double> x) => TensorPrimitives.Multiply(x, Reciprocals, x);

    public override void SolveUpper(Span<double> x) => SolveLower(x);

    public override void Differentiate(double[] a, double[] b, double[] c, double[] d)
    {
        TensorPrimitives.MultiplyAdd<double>(a, b, Reciprocals, Slopes);
        TensorPrimitives.MultiplyAdd<double>(c, d, Slopes, Slopes);
        TensorPrimitives.Multiply<double>(Slopes, Reciprocals, Slopes);
        Vectors.Scale(Slopes, -0.5);
    }

    protected override void Eliminate()
    {
        TensorPrimitives.Sqrt<double>(Elements, Elements);
        TensorPrimitives.Reciprocal<double>(Elements, Reciprocals);
    }
}
