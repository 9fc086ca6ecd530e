using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Model;

/// <summary>
/// Estimates as plain data. They stay in the engine's working coefficients, in which the variance of a prediction keeps
/// its digits however collinear the user's columns are.
/// </summary>
/// <param name="Basis">The change to the user's coefficients.</param>
/// <param name="Point">The working coefficients; under separation, their finite part.</param>
/// <param name="Covariance">Their covariance, in full and by rows; NaN where there is none.</param>
/// <param name="Aliased">The user's coefficients that were left out.</param>
internal sealed record Estimates(Basis Basis, double[] Point, double[] Covariance, bool[] Aliased)
{
    /// <summary>
    /// Combinations of the user's columns that vanish in the fitted rows. A mean can be estimated only where they do.
    /// </summary>
    public Entry[][] Dependencies { get; init; } = [];

    /// <summary>Null unless the data are separated.</summary>
    public RecessionDirection? Recession { get; init; }

    /// <summary>
    /// The covariance that the model itself implies, which leverages need; null unless a sandwich has taken its place.
    /// </summary>
    public double[]? ModelCovariance { get; init; }

    /// <summary>The degrees of freedom of Wald tests and intervals; infinite for the normal distribution.</summary>
    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// In a linear model with group effects, how the covariance changes with each independent standard error of the
    /// estimated variances; otherwise null.
    /// </summary>
    public double[][]? CovarianceSlopes { get; init; }

    /// <summary>The group effects; null if there are none.</summary>
    public GroupEstimates? Groups { get; init; }

    public int Predictors => Basis.UserColumns == 0 ? 1 : Aliased.Length / Basis.UserColumns;

    /// <summary>Whether a coefficient of the user's has a finite estimate.</summary>
    public bool IsFinite(int index) =>
        !Aliased[index] && (Recession?.Signs[index] ?? 0) == 0 && Recession?.Level?.Unknown[index] != true;

    public Estimates WithSandwich(double[] covariance, double degreesOfFreedom) => this with
    {
        Covariance = covariance,
        ModelCovariance = ModelCovariance ?? Covariance,
        DegreesOfFreedom = degreesOfFreedom,
    };

    /// <summary>The finite part of the user's coefficients, in which aliased ones are 0.</summary>
    public double[] UserPoint() => Basis.ToUser(Point, Predictors);

    /// <summary>The standard errors of the user's coefficients under any covariance of the working ones.</summary>
    public double[] StandardErrorsUnder(double[] covariance) => Basis.StandardErrorsToUser(covariance, Predictors);

    /// <summary>
    /// The standard error of a linear function of the working coefficients, scaled first lest its squares overflow.
    /// </summary>
    public double StandardErrorOf(double[] function)
    {
        (double[] scaled, double scale) = Scaled(function);
        return Math.Sqrt(Math.Max(QuadraticForm(Covariance, scaled), 0)) / scale;
    }

    /// <summary>
    /// The degrees of freedom of that error: Satterthwaite's (1946) where the variances' uncertainty is known.
    /// </summary>
    public double DegreesOfFreedomOf(double[] function)
    {
        if (CovarianceSlopes is null)
        {
            return DegreesOfFreedom;
        }

        double[] scaled = Scaled(function).Values;
        double variance = QuadraticForm(Covariance, scaled);
        double relative = CovarianceSlopes.Sum(slope => Math.Pow(QuadraticForm(slope, scaled) / variance, 2));
        return relative > 0 ? 2 / relative : double.PositiveInfinity;
    }

    /// <summary>
    /// The table of the user's coefficients. Given errors and degrees of freedom stand for a missing covariance.
    /// </summary>
    public NamedList<Coefficient> ToCoefficients(
        string[] names, double[]? standardErrors = null, double[]? freedoms = null)
    {
        double[] estimates = UserPoint(), errors = standardErrors ?? StandardErrorsUnder(Covariance);
        return new(names, [.. names.Select((name, j) => IsFinite(j)
            ? new Coefficient(name, estimates[j], errors[j], FreedomOf(j))
            : new Coefficient(name, Lacking(j), double.NaN, DegreesOfFreedom) { IsUnknown = IsUnknown(j) })]);

        bool IsUnknown(int j) => !Aliased[j] && double.IsNaN(Lacking(j));

        double FreedomOf(int j) => CovarianceSlopes is null
            ? freedoms?[j] ?? DegreesOfFreedom
            : DegreesOfFreedomOf(Basis.ToWorking(Entry.ToDense([new(j, 1)], Aliased.Length)));

        double Lacking(int j) =>
            Aliased[j] || Recession!.Signs[j] == 0 ? double.NaN : Recession.Signs[j] * double.PositiveInfinity;
    }

    /// <summary>The covariance of the user's coefficients, with NaN for those that have no finite estimate.</summary>
    public Matrix<double> UserCovariance()
    {
        double[] covariance = Basis.CovarianceToUser(Covariance, Predictors);
        int size = Aliased.Length;
        foreach (int j in Enumerable.Range(0, size).Where(j => !IsFinite(j)))
        {
            for (int i = 0; i < size; i++)
            {
                covariance[(i * size) + j] = covariance[(j * size) + i] = double.NaN;
            }
        }

        return Matrix<double>.Build.Dense(size, size, covariance);
    }

    private static (double[] Values, double Scale) Scaled(double[] function)
    {
        double scale = Standardiser.ScaleFor(Vectors.Largest(function));
        double[] scaled = [.. function];
        Vectors.Scale(scaled, scale);
        return (scaled, scale);
    }

    private static double QuadraticForm(double[] matrix, double[] vector)
    {
        double sum = 0;
        for (int k = 0; k < vector.Length; k++)
        {
            // Most functions meet few of a wide factor's levels.
            ReadOnlySpan<double> row = matrix.AsSpan(k * vector.Length, vector.Length);
            sum += vector[k] == 0 ? 0 : vector[k] * Vectors.Dot(row, vector);
        }

        return sum;
    }
}

/// <summary>A direction of recession: the likelihood of separated data rises along it for ever.</summary>
/// <param name="Direction">The direction, in working coefficients.</param>
/// <param name="Tolerance">Its product with a working row of size 1 is rounding error up to this.</param>
/// <param name="Signs">For each of the user's coefficients, the sign of its infinity, or 0.</param>
internal sealed record RecessionDirection(double[] Direction, double Tolerance, int[] Signs)
{
    /// <summary>Null unless the family has parts.</summary>
    public LevelSpace? Level { get; init; }
}

/// <summary>The directions along which the likelihood of a family with parts is level at its limit.</summary>
/// <param name="Probe">One of them, in working coefficients, which moves whatever any of them moves.</param>
/// <param name="Unknown">The user's coefficients that it moves and the direction of recession does not.</param>
internal sealed record LevelSpace(double[] Probe, bool[] Unknown);
