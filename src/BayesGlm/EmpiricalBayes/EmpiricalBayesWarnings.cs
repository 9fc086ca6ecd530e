using BayesGlm.Numerics;
using static System.FormattableString;

namespace BayesGlm.EmpiricalBayes;

/// <summary>Finds where the intervals of an empirical Bayes fit are too narrow.</summary>
internal static class EmpiricalBayesWarnings
{
    private const string Remedy = $"Set {nameof(EmpiricalBayesOptions.IntegratePriorPrecision)} for intervals that allow for this.";

    /// <summary>With a greater relative error in the units' variances, 95% intervals cover under about 92%.</summary>
    private const double MostRelativeError = 0.25;

    /// <summary>With fewer units beyond the coefficients, so do the intervals of units without data, however little the others are shrunk.</summary>
    private const int LeastDegreesOfFreedom = 20;

    private const double MostLostShare = 0.01;

    /// <summary>Those of a fit that takes λ at its estimate, or as fixed.</summary>
    public static string[] OfPlain(EmpiricalBayesState fit) => Given(fit.IsPrecisionFixed ? null : OfPrecision(fit), OfThreshold(fit));

    /// <summary>From the plain fit, and the posterior probability of the values of λ that the quadrature had to leave out.</summary>
    public static string[] OfIntegrated(EmpiricalBayesState plain, double lostShare) => Given(OfLostShare(lostShare), OfThreshold(plain));

    private static string[] Given(params string?[] warnings) => [.. warnings.OfType<string>()];

    private static string? OfThreshold(EmpiricalBayesState fit)
    {
        int atZero = fit.Model.Family.Link.Gamma > 0 ? fit.Rows.Results.Count(unit => unit.PriorMean == 0) : 0;
        return atZero == 0 ? null
            : Invariant($"The threshold of Whittemore's link puts the prior mean of {atZero} unit{(atZero == 1 ? "" : "s")} at exactly 0. ")
                + "Intervals there are far too narrow, for they miss the doubt about where the threshold lies.";
    }

    private static string? OfLostShare(double share) => share <= MostLostShare ? null
        : Invariant($"At prior precisions that hold about {100 * share:F0}% of the posterior, the regression has no maximum inside its range. ")
            + "They are left out, so the intervals may be too narrow. Use a link that keeps the mean inside, with any γ fixed.";

    private static string? OfPrecision(EmpiricalBayesState fit)
    {
        if (double.IsInfinity(fit.PriorPrecision))
        {
            return "The units' intervals take the infinite prior precision as certain, and are far too narrow if the units do differ. " + Remedy;
        }

        // A unit's variance moves with λ by the share of it that is shrinkage. The estimate also has a bias, of p / √(2n) standard errors.
        double units = fit.ObservationCount, coefficients = fit.Estimates.Point.Length + (fit.LogitStatistic is null ? 0 : 1);
        double shrinkage = fit.Rows.Results.Select(unit => unit.Shrinkage).DefaultIfEmpty(1).Average();
        double relativeError = shrinkage * Math.Sqrt(fit.PrecisionCovariances[^2]) * (1 + (coefficients / Math.Sqrt(2 * units)));
        return relativeError > MostRelativeError || units - coefficients < LeastDegreesOfFreedom
            ? $"These {TextTable.Number(units, 10)} units say little about the prior precision, so the intervals are likely to be too narrow. {Remedy}"
            : null;
    }
}
