namespace BayesGlm;

/// <summary>Where <see cref="GlmFit.Relativities"/> tabulates a model, and against what.</summary>
public sealed class RelativityOptions
{
    /// <summary>The probability that the printed and written intervals cover; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// One row of the columns whose base you choose. Otherwise a factor's base is its first level, a tabulated
    /// number's is the middle one of its values, and that of a number given per unit is 0.
    /// </summary>
    public Dataset? Base { get; init; }

    /// <summary>
    /// By numeric column, the values at which to tabulate it. Otherwise a column that enters only as itself is given
    /// per unit, and any other at the ends of its fitted range and at round values between them.
    /// </summary>
    public IReadOnlyDictionary<string, double[]>? Values { get; init; }
}
