namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Finds where the intervals of an empirical Bayes fit are too narrow.</summary>
internal static class EmpiricalBayesWarnings
{
    /// <summary>With a greater relative error in the units' variances, 95% intervals cover under about 92%.</summary>
    private const double MostRelativeError = 0.25;

    /// <summary>
    /// With fewer units beyond the coefficients, so do the intervals of units without data, however little the others
    /// are shrunk.
    /// </summary>
    private const int LeastDegreesOfFreedom = 20;

    private const double MostLostShare = 0.01;

    /// <summary>
    /// Towards λ = 0, what each λ adds to a variance falls as a power of λ: for normal units, (units − coefficients −
    /// 2) / 2. This lies between the last power whose sum is infinite and the first whose sum is not.
    /// </summary>
    private const double LeastTailPower = 0.25;

    /// <summary>An end of the grid that adds less than this share of a variance does not decide it.</summary>
    private const double MostEndShare = 0.01;

    /// <summary>Those of a fit that takes λ at its estimate, or as fixed.</summary>
    public static string[] OfPlain(EmpiricalBayesState fit) =>
        Given(fit.IsPrecisionFixed ? null : OfPrecision(fit), OfSize(fit), OfExposure(fit), OfThreshold(fit, []));

    /// <summary>From the plain fit, and the quadrature over λ.</summary>
    public static string[] OfIntegrated(EmpiricalBayesState plain, PrecisionQuadrature quadrature) => Given(
        OfLostShare(quadrature.LostShare),
        OfHeavyTail(plain, quadrature.Nodes),
        OfExposure(plain),
        OfThreshold(plain, quadrature.Nodes));

    private static string[] Given(params string?[] warnings) => [.. warnings.OfType<string>()];

    private static string Remedy(EmpiricalBayesState fit) =>
        (fit.SizeStandardError is null ? "Set" : "Give a size and set")
        + $" {nameof(EmpiricalBayesOptions.IntegratePriorPrecision)} for intervals that allow for this.";

    private static string? OfSize(EmpiricalBayesState fit) => fit.SizeStandardError is null || fit.IsPrecisionFixed
        ? null
        : "The size and the prior precision both explain extra variation, and one count for each unit tells them apart "
            + "only by the assumed shape of the distribution. How far the units are shrunk rests on that. "
            + "Give a size that is known from repeated counts, or use the Poisson family.";

    private static string? OfExposure(EmpiricalBayesState fit) =>
        fit.Mixture == Mixture.NegativeBinomial && (fit.Model.Exposure is not null || fit.Model.Encoding.HasOffset)
            ? "An exposure or offset is only part of a negative binomial mean, so small units are shrunk no more than "
                + "large ones, and may lead a ranking by luck. To shrink by exposure, give rates with the exposure as "
                + "precision weights, or use the Poisson family."
            : null;

    private static string? OfThreshold(EmpiricalBayesState fit, PrecisionNode[] nodes)
    {
        const string Consequence =
            "Intervals there are far too narrow, for they miss the doubt about where the threshold lies.";
        int atZero = fit.Model.Family.Link.HasCorner ? fit.Rows.Results.Count(unit => unit.PriorMean == 0) : 0;
        if (atZero > 0)
        {
            string units = Invariant($"{atZero} unit{(atZero == 1 ? "" : "s")}");
            return $"The threshold of Whittemore's link puts the prior mean of {units} at exactly 0. {Consequence}";
        }

        // The results for new units have no warnings of their own.
        bool hasThreshold = nodes.Select(node => node.Within(fit))
            .Prepend(fit)
            .Any(given => given.Model.Family.Link.HasCorner);
        var encoding = fit.Model.Encoding;
        bool meansDiffer = fit.Estimates.Point.Length > (encoding.HasIntercept ? 1 : 0) || encoding.HasOffset;
        return hasThreshold && meansDiffer
            ? "No fitted unit is below the threshold of Whittemore's link, "
                + $"but Shrink and PredictUnits give a new unit that is a prior mean of 0. {Consequence}"
            : null;
    }

    /// <summary>
    /// Finds a coefficient whose variance is still growing where the grid ends. The nodes are in rising order of λ.
    /// </summary>
    private static string? OfHeavyTail(EmpiricalBayesState fit, PrecisionNode[] nodes)
    {
        double[] centre = fit.Estimates.Point;
        bool IsUnbounded(int j)
        {
            double[] parts = Array.ConvertAll(nodes, node => node.Weight * node.SecondMoment(centre, j, j));
            double power = Math.Log(parts[1] / parts[0]) / Math.Log(nodes[1].Precision / nodes[0].Precision);
            return power < LeastTailPower && parts[0] > MostEndShare * parts.Sum();
        }

        return nodes.Length > 1 && Enumerable.Range(0, centre.Length).Any(IsUnbounded)
            ? $"These {TextTable.Number(fit.ObservationCount, 10)} units are too few "
                + "to give the coefficients a finite posterior variance. "
                + "Their standard errors, tests and intervals, and the Variance from PredictUnits, "
                + "show only where the grid of prior precisions ends. "
                + "Read the units' intervals instead, or add units, drop terms or fix PriorPrecision."
            : null;
    }

    private static string? OfLostShare(double share) => share <= MostLostShare ? null
        : Invariant($"At prior precisions that hold about {100 * share:F0}% of the posterior, ")
            + "the regression has no maximum inside its range. They are left out, so the intervals may be too narrow. "
            + "Use a link that keeps the mean inside, with any γ fixed.";

    private static string? OfPrecision(EmpiricalBayesState fit)
    {
        if (double.IsInfinity(fit.PriorPrecision))
        {
            return "The units' intervals take the infinite prior precision as certain, "
                + $"and are far too narrow if the units do differ. {Remedy(fit)}";
        }

        // A unit's variance moves with λ by the share of it that is shrinkage.
        // The estimate also has a bias, of p / √(2n) standard errors.
        double units = fit.ObservationCount;
        int predictors = fit.Model.Family.Predictors;
        double coefficients = fit.Estimates.Point.Length + (fit.LogitStatistic is null ? 0 : 1);
        double shrinkage = fit.Rows.Results.Select(unit => unit.Shrinkage).DefaultIfEmpty(1).Average();
        double bias = coefficients / Math.Sqrt(2 * units * predictors);
        double relativeError = shrinkage * Math.Sqrt(fit.PrecisionCovariances[^2]) * (1 + bias);
        return relativeError > MostRelativeError || (units * predictors) - coefficients < LeastDegreesOfFreedom
            ? $"These {TextTable.Number(units, 10)} units say little about the prior precision, "
                + $"so the intervals are likely to be too narrow. {Remedy(fit)}"
            : null;
    }
}
