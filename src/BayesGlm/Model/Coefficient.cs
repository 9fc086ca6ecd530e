namespace BayesGlm;

/// <summary>An estimate with its standard error, and the Wald test and interval that follow from them.</summary>
public sealed class Coefficient
{
    /// <summary>The log of a ratio, from which the ratio takes its test and interval.</summary>
    private Coefficient? Logarithm { get; init; }

    internal Coefficient(string name, double estimate, double standardError, double degreesOfFreedom)
    {
        Name = name;
        Estimate = estimate;
        StandardError = standardError;
        DegreesOfFreedom = degreesOfFreedom;
    }

    /// <summary>The name, as R gives it.</summary>
    public string Name { get; }

    /// <summary>
    /// The estimate: NaN if the column is aliased or a limit leaves it unknown, and infinite if it runs off in a limit.
    /// </summary>
    public double Estimate { get; }

    /// <summary>The standard error; NaN where there is none.</summary>
    public double StandardError { get; }

    /// <summary>
    /// The estimate over its standard error: t where the dispersion or the covariance is estimated from the residuals,
    /// else z. That of a ratio is taken on the log scale.
    /// </summary>
    public double Statistic => Logarithm?.Statistic ?? Estimate / StandardError;

    /// <summary>The degrees of freedom of the test and the interval; infinite for the normal distribution.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The two-sided tail probability of the statistic.</summary>
    public double PValue => double.IsNaN(Statistic) ? double.NaN : Tails.StudentTwoSided(Statistic, DegreesOfFreedom);

    /// <summary>
    /// Whether it has no estimate, because the column depends on earlier ones or because a limit leaves it unknown.
    /// </summary>
    public bool IsAliased => double.IsNaN(Estimate);

    /// <summary>Whether a limit fits as well whatever its value.</summary>
    internal bool IsUnknown { get; init; }

    /// <summary>The word that is shown in place of a missing estimate.</summary>
    internal string Absence => IsUnknown ? "unknown" : "aliased";

    /// <summary>The Wald interval.</summary>
    /// <param name="level">The probability that it covers.</param>
    public Interval Interval(double level = 0.95)
    {
        if (Logarithm?.Interval(level) is { } logs)
        {
            return new(Math.Exp(logs.Lower), Math.Exp(logs.Upper));
        }

        double reach = Quantiles.StudentUpper(BayesGlm.Interval.TailOf(level), DegreesOfFreedom) * StandardError;
        return new(Estimate - reach, Estimate + reach);
    }

    /// <summary>The name, the estimate and its standard error.</summary>
    public override string ToString() => IsAliased
        ? $"{TextTable.Clean(Name)}: {Absence}"
        : $"{TextTable.Clean(Name)}: {TextTable.Number(Estimate, 7)} (SE {TextTable.Number(StandardError)})";

    internal Coefficient Named(string name) =>
        new(name, Estimate, StandardError, DegreesOfFreedom) { Logarithm = Logarithm, IsUnknown = IsUnknown };

    internal Coefficient Exponential() =>
        new(Name, Math.Exp(Estimate), Math.Exp(Estimate) * StandardError, DegreesOfFreedom)
        {
            Logarithm = this,
            IsUnknown = IsUnknown,
        };
}
