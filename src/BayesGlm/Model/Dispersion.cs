namespace BayesGlm;

internal enum DispersionKind
{
    Fixed,
    Pearson,
    Deviance,

    /// <summary>A model takes this as a constant part of its family, so only options ever hold it.</summary>
    MaximumLikelihood,
}

/// <summary>How a model gets its dispersion φ, the factor on the family's variance function.</summary>
public sealed class Dispersion
{
    private Dispersion(DispersionKind kind, double value)
    {
        Kind = kind;
        Value = value;
    }

    /// <summary>Pearson's statistic over the residual degrees of freedom, as in R.</summary>
    public static Dispersion Pearson { get; } = new(DispersionKind.Pearson, double.NaN);

    /// <summary>The deviance over the residual degrees of freedom.</summary>
    public static Dispersion Deviance { get; } = new(DispersionKind.Deviance, double.NaN);

    /// <summary>
    /// The maximum of the likelihood, found with the coefficients. It means the same as a
    /// <see cref="ModelOptions.DispersionFormula"/> of <c>~ 1</c>.
    /// </summary>
    public static Dispersion MaximumLikelihood { get; } = new(DispersionKind.MaximumLikelihood, double.NaN);

    internal DispersionKind Kind { get; }

    /// <summary>The fixed value; NaN if φ is estimated.</summary>
    internal double Value { get; }

    internal bool IsEstimated => Kind != DispersionKind.Fixed;

    /// <summary>A known dispersion.</summary>
    /// <param name="value">The value, above 0.</param>
    public static Dispersion Fixed(double value) => value > 0 && double.IsFinite(value)
        ? new(DispersionKind.Fixed, value)
        : throw GlmException.Of($"A fixed dispersion must be a number above 0, but it is {value}.");

    /// <summary>How a summary names it.</summary>
    public override string ToString() => Kind switch
    {
        DispersionKind.Pearson => "Pearson estimate",
        DispersionKind.Deviance => "deviance estimate",
        DispersionKind.MaximumLikelihood => "maximum likelihood",
        _ => "fixed",
    };

    /// <summary>The value that this rule gives for a fit with so many residual degrees of freedom.</summary>
    internal double From(double pearson, double deviance, double freedom) => Kind switch
    {
        DispersionKind.Pearson => pearson / freedom,
        DispersionKind.Deviance => deviance / freedom,
        _ => Value,
    };
}
