using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// A normal prior as in Demirhan and Hamurkaroglu (2006), for a <see cref="NormalApproximation"/> or for
/// <see cref="Prior.FromScales"/>. Its spread is set by shrinkage parameters between 0 (vague) and 1 (certain), which
/// are either given or uniformly distributed. Its mean is 0 unless set.
/// </summary>
public sealed class ScalePrior
{
    private readonly double[]? means;
    private readonly double commonMean;

    private ScalePrior(
        bool hasOneScale,
        double[]? shrinkages,
        Matrix<double>? factor = null,
        double[]? means = null,
        double commonMean = 0)
    {
        HasOneScale = hasOneScale;
        Shrinkages = shrinkages;
        Factor = factor;
        this.means = means;
        this.commonMean = commonMean;
    }

    internal bool HasOneScale { get; }

    /// <summary>τ, or each ξ; null if they are random.</summary>
    internal double[]? Shrinkages { get; }

    /// <summary>Γ; null stands for the identity.</summary>
    internal Matrix<double>? Factor { get; }

    /// <summary>
    /// Leighty and Johnson's (1990) prior. Every coefficient has the variance c(1 − τ)/τ, where c is the harmonic mean
    /// of the eigenvalues of the estimates' covariance.
    /// </summary>
    /// <param name="tau">The shrinkage τ, between 0 and 1.</param>
    public static ScalePrior OneScale(double tau) => new(true, [Checked(tau, "tau")]);

    /// <summary>Leighty and Johnson's prior with τ uniform between 0 and 1, which gives it Cauchy-like tails.</summary>
    public static ScalePrior OneScale() => new(true, null);

    /// <summary>Each coefficient has the standard deviation λ = (1 − ξ)/ξ, with its own ξ.</summary>
    /// <param name="xi">The shrinkage ξ of each coefficient, in order, between 0 and 1.</param>
    public static ScalePrior ScalePerCoefficient(IEnumerable<double> xi)
    {
        ArgumentNullException.ThrowIfNull(xi);
        return new(false, Array.ConvertAll([.. xi], value => Checked(value, "xi")));
    }

    /// <summary>Each coefficient has the standard deviation λ = (1 − ξ)/ξ, with its own ξ uniform on (0, 1).</summary>
    public static ScalePrior ScalePerCoefficient() => new(false, null);

    /// <summary>This prior with the same mean for every coefficient.</summary>
    /// <param name="mean">The prior mean.</param>
    public ScalePrior WithMean(double mean) => new(HasOneScale, Shrinkages, Factor, commonMean: Finite(mean));

    /// <summary>This prior with a mean for each coefficient.</summary>
    /// <param name="means">The prior means, in the order of the coefficients.</param>
    public ScalePrior WithMeans(IEnumerable<double> means)
    {
        ArgumentNullException.ThrowIfNull(means);
        return new(HasOneScale, Shrinkages, Factor, [.. means.Select(Finite)]);
    }

    /// <summary>
    /// This prior, which must have a scale for each coefficient, with the covariance ΛΓΓ′Λ, where Λ = diag(λ).
    /// </summary>
    /// <param name="gamma">
    /// Γ, lower triangular with ones on its diagonal. It fixes the correlations, and also inflates the variances.
    /// </param>
    public ScalePrior WithCholeskyFactor(Matrix<double> gamma)
    {
        ArgumentNullException.ThrowIfNull(gamma);
        if (HasOneScale)
        {
            throw GlmException.Of($"A prior with one scale has no Cholesky factor. Use {nameof(ScalePerCoefficient)}.");
        }

        bool isSquare = gamma.RowCount == gamma.ColumnCount;
        return isSquare && gamma.EnumerateIndexed().All(cell => IsUnitLower(cell.Item1, cell.Item2, cell.Item3))
            ? new(HasOneScale, Shrinkages, Matrix<double>.Build.DenseOfMatrix(gamma), means, commonMean)
            : throw new GlmException(
                "The Cholesky factor must be square and finite, with ones on its diagonal and zeros above it.");

        static bool IsUnitLower(int row, int column, double value) =>
            row > column ? double.IsFinite(value) : value == (row == column ? 1 : 0);
    }

    /// <summary>The prior in words.</summary>
    public override string ToString() =>
        $"{ShrinkageText}, mean {ListOf(means ?? [commonMean])}{(Factor is null ? "" : ", with a Cholesky factor")}";

    internal string ShrinkageText =>
        $"{(HasOneScale ? "tau" : "xi")} {(Shrinkages is null ? "uniform" : "= " + ListOf(Shrinkages))}";

    /// <summary>The log density of the log odds of a uniform shrinkage, which is log τ(1 − τ).</summary>
    internal static double LogHyperprior(double logOdds) =>
        -Math.Abs(logOdds) - (2 * Special.Log1p(Math.Exp(-Math.Abs(logOdds))));

    /// <summary>The prior means, once it is checked that the prior suits so many coefficients.</summary>
    internal Vector<double> MeansOf(int coefficients)
    {
        RequireOneEach(means?.Length, "means");
        RequireOneEach(HasOneScale ? null : Shrinkages?.Length, "values of xi");
        RequireOneEach(Factor?.RowCount, "rows in its Cholesky factor");
        return Vector<double>.Build.Dense(coefficients, j => means?[j] ?? commonMean);

        void RequireOneEach(int? count, string what)
        {
            if (count is not null && count != coefficients)
            {
                throw GlmException.Of(
                    $"The prior has {count} {what}, but there are {coefficients} coefficients.",
                    $"Give one for each, in their order.");
            }
        }
    }

    private static string ListOf(double[] values) => values.Distinct().Count() == 1
        ? TextTable.Number(values[0])
        : $"({string.Join(", ", values.Select(value => TextTable.Number(value)))})";

    private static double Finite(double mean) =>
        double.IsFinite(mean) ? mean : throw GlmException.Of($"A prior mean must be finite, but one is {mean}.");

    private static double Checked(double shrinkage, string name) => shrinkage is >= 1e-100 and < 1
        ? shrinkage
        : throw GlmException.Of(
            $"The shrinkage {name} must lie strictly between 0 (a vague prior;",
            $"at least 1e-100) and 1 (a certain one), but it is {shrinkage}.");
}
