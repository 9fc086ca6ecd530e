using BayesGlm.Inference;
using static BayesGlm.Text.TextTable;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>The printed summary of an empirical Bayes fit.</summary>
internal static class EmpiricalBayesSummary
{
    private const int MostUnits = 10;

    public static string Of(EmpiricalBayesFit fit)
    {
        string[] lines =
        [
            .. FitSummary.Heading(fit.State.Model, $"empirical Bayes, {PriorName(fit.State.Mixture)}").Select(Clean),
            "",
            FitSummary.Table(fit.Coefficients),
            "",
            .. Measures(fit),
            .. FirstUnits(fit.Rows),
            .. Warnings(fit.Warnings),
        ];
        return string.Join(Environment.NewLine, lines);
    }

    private static string PriorName(Mixture mixture) => mixture switch
    {
        Mixture.Binomial => "beta",
        Mixture.PoissonByExposure => "gamma, shrinking by exposure",
        Mixture.PoissonByExpectedCount => "gamma, shrinking by expected count",
        Mixture.PoissonAllAlike => "gamma, shrinking all alike",
        Mixture.Normal => "normal",
        Mixture.Multinomial => "Dirichlet",
        Mixture.NegativeBinomial => "beta prime",
        _ => "inverse gamma",
    };

    private static IEnumerable<string> Measures(EmpiricalBayesFit fit)
    {
        yield return $"Prior precision: {Number(fit.PriorPrecision, 7)} " + fit.PriorPrecisionStatus switch
        {
            PriorPrecisionStatus.Estimated => $"(SE {Number(fit.PriorPrecisionStandardError)})",
            PriorPrecisionStatus.Fixed => "(fixed)",
            _ when fit.IsPriorPrecisionIntegrated => "(estimated: the units vary no more than chance explains)",
            _ => "(estimated: the units vary no more than chance explains, so each gets the regression's mean)",
        };

        if (fit.Family.Size is { } size)
        {
            yield return $"Size: {Number(size, 7)} " + fit.State.SizeStandardError switch
            {
                null => "(fixed)",
                double.NaN => "(estimated: each count varies about its unit's mean no more than a Poisson one)",
                double error => $"(SE {Number(error)})",
            };
        }

        if (fit.LinkGamma is { } gamma)
        {
            yield return $"Link {gamma}; against the logit, {fit.LogitTest}";
        }

        yield return $"Marginal log-likelihood: {Number(fit.LogLikelihood, 7)}";
        yield return $"Covariance: {CovarianceName(fit)}";
        yield return $"Variances: {VarianceName(fit)}";
        yield return FitSummary.Observations(fit.ObservationCount, fit.DroppedRows.Count);
    }

    private static string CovarianceName(EmpiricalBayesFit fit)
    {
        if (fit.IsPriorPrecisionIntegrated)
        {
            return "averaged over the posterior of the prior precision";
        }

        if (fit.State.IsOnCorner)
        {
            return "Fisher information, since a row rests on the link's corner";
        }

        return double.IsFinite(fit.PriorPrecision)
            ? "observed information of the marginal likelihood"
            : "Fisher information";
    }

    private static string VarianceName(EmpiricalBayesFit fit)
    {
        if (fit.IsPriorPrecisionIntegrated)
        {
            return "posterior, with the prior precision integrated out";
        }

        string[] uncertain =
        [
            "coefficients",
            .. fit.PriorPrecisionStatus == PriorPrecisionStatus.Estimated ? ["prior precision"] : Array.Empty<string>(),
            .. fit.State.SizeStandardError > 0 ? ["size"] : Array.Empty<string>(),
            .. fit.LinkGamma is not null ? ["link"] : Array.Empty<string>(),
        ];
        bool isCoefficientsOnly = uncertain.Length == 1 || fit.State.CoefficientsOnlyCovariance is not null;
        return "Kass-Steffey, over the " + (isCoefficientsOnly ? "coefficients only" : string.Join(" and ", uncertain));
    }

    private static IEnumerable<string> FirstUnits(IReadOnlyList<ShrunkUnit> units)
    {
        var table = new TextTable("", "Observed", "Prior mean", "Shrinkage", "Mean", "SD", "2.5%", "97.5%");
        foreach (ShrunkUnit unit in units.Take(MostUnits))
        {
            (double lower, double upper) = unit.Interval();
            double deviation = Math.Sqrt(unit.Variance);
            double[] values = [unit.Observed, unit.PriorMean, unit.Shrinkage, unit.Mean, deviation, lower, upper];
            table.Add([unit.Label, .. values.Select(value => Number(value, 4))]);
        }

        string[] more = units.Count > MostUnits ? [Invariant($"and {units.Count - MostUnits} more")] : [];
        return units.Count == 0 ? [] : ["", table.ToString(), .. more];
    }
}
