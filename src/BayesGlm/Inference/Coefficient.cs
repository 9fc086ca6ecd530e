using BayesGlm.Numerics;

namespace BayesGlm;

/// <summary>An estimate with its standard error, and the Wald test and interval that follow from them.</summary>
public sealed class Coefficient
{
    private readonly double degreesOfFreedom;

    internal Coefficient(string name, double estimate, double standardError, double degreesOfFreedom) =>
        (Name, Estimate, StandardError, this.degreesOfFreedom) = (name, estimate, standardError, degreesOfFreedom);

    /// <summary>The name, as R gives it.</summary>
    public string Name { get; }

    /// <summary>The estimate: NaN if the column is aliased, and infinite at the limit of separated data.</summary>
    public double Estimate { get; }

    /// <summary>The standard error; NaN where there is none.</summary>
    public double StandardError { get; }

    /// <summary>The estimate over its standard error: t where the dispersion or the covariance is estimated from the residuals, else z.</summary>
    public double Statistic => Estimate / StandardError;

    /// <summary>The two-sided tail probability of the statistic.</summary>
    public double PValue => double.IsNaN(Statistic) ? double.NaN : Tails.StudentTwoSided(Statistic, degreesOfFreedom);

    /// <summary>Whether the column depends on earlier ones, so that it has no estimate.</summary>
    public bool IsAliased => double.IsNaN(Estimate);

    /// <summary>The Wald interval.</summary>
    /// <param name="level">The probability that it covers.</param>
    public Interval Interval(double level = 0.95)
    {
        double reach = Quantiles.StudentUpper(BayesGlm.Interval.TailOf(level), degreesOfFreedom) * StandardError;
        return new(Estimate - reach, Estimate + reach);
    }

    /// <summary>The name, the estimate and its standard error.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Name)}: {(IsAliased ? "aliased" : $"{TextTable.Number(Estimate, 7)} (SE {TextTable.Number(StandardError)})")}";
}
