namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Decides what empirical Bayes means for a model, and refuses where it means nothing.</summary>
internal static class Mixtures
{
    public static Mixture Choose(ModelSpecification model, Prior? prior, EmpiricalBayesOptions options)
    {
        bool takesPrecisionAsKnown = options.PriorPrecision is not null || options.VarianceFromCoefficientsOnly;
        if (options.IntegratePriorPrecision && takesPrecisionAsKnown)
        {
            string other = options.PriorPrecision is null
                ? nameof(options.VarianceFromCoefficientsOnly)
                : nameof(options.PriorPrecision);
            throw GlmException.Of(
                $"IntegratePriorPrecision treats the prior precision as unknown, and {other} as known.",
                $"Leave out one of the two.");
        }

        Family family = model.Family;
        Mixture mixture = family.Definition.Mixture ?? throw GlmException.Of(
            $"Empirical Bayes takes the binomial, multinomial, Poisson, negative binomial, normal and gamma families,",
            $"not the {family.Name} family. {family.Definition.ShrinkageRemedy}");
        mixture = IsPoisson(mixture) ? OfCounts(model, options.PoissonShrinkage) : mixture;
        if (prior is not null)
        {
            throw new GlmException(
                "Empirical Bayes estimates its own prior, so it cannot take another. Use WithPrior(null).");
        }

        if (model.IsDesignBased)
        {
            throw GlmException.Of(
                $"Empirical Bayes needs a true likelihood, so it cannot honour sampling weights, clusters or strata.",
                $"Summarise each unit by its estimate, and fit a normal model with 1 / variance as precision weights.");
        }

        RequireSuitableOptions(family, mixture, options);
        RequireKnownDispersion(model, mixture);
        return mixture;
    }

    public static bool IsPoisson(Mixture mixture) =>
        mixture is Mixture.PoissonByExposure or Mixture.PoissonByExpectedCount or Mixture.PoissonAllAlike;

    /// <summary>Whether a negative binomial size is to be estimated with the prior.</summary>
    public static bool FreesSize(Family family) => family is { EstimatesSize: true, Size: null };

    /// <summary>
    /// Whether the model's only measure of a count's size is an <c>offset()</c>, which may or may not be the log of an
    /// exposure.
    /// </summary>
    public static bool HasBareOffset(ModelSpecification model) =>
        model.Encoding.HasOffset && model.Exposure is null && !HasPrecisionWeights(model);

    /// <summary>Throws where the rows cannot tell the prior precision.</summary>
    public static void RequireIdentified(MarginalRows rows)
    {
        if (rows.Mixture is not (Mixture.Binomial or Mixture.Multinomial))
        {
            return;
        }

        IEnumerable<int> all = Enumerable.Range(0, rows.Totals.Length);
        (double[][] outcomes, string columns, string alone) = rows.Mixture == Mixture.Binomial
            ? ([rows.Totals, rows.Weights], "cbind(successes, failures)", "only successes or only failures")
            : (rows.Categories, "cbind() of a column for each category", "only one category");
        if (all.All(i => rows.Precision(i) <= 1 + 1e-9))
        {
            throw GlmException.Of(
                $"Every row is a single trial, and such data cannot show how much units differ.",
                $"Give each unit's totals as {columns}, or fix PriorPrecision.");
        }

        if (all.All(i => outcomes.Count(counts => counts[i] > 0) == 1))
        {
            throw GlmException.Of(
                $"Every row has {alone},",
                $"so the best prior precision is 0 and nothing would be shrunk. Fix PriorPrecision.");
        }
    }

    /// <summary>
    /// A beta-negative-binomial stays the same when its size and λ times its mean change places. Only units that differ
    /// in their means or weights tell which is which.
    /// </summary>
    public static void RequireSizeIdentified(Units units, bool isLevel)
    {
        static bool IsConstant(double[]? values) => values is null || !values.AsSpan().ContainsAnyExcept(values[0]);
        if (isLevel && IsConstant(units.Offset) && IsConstant(units.Rows.Weights))
        {
            throw GlmException.Of(
                $"Every unit has the same prior mean, so the counts cannot tell the size from the prior precision.",
                $"Give Family.NegativeBinomial a size, fix PriorPrecision, or use the Poisson family.");
        }
    }

    private static void RequireSuitableOptions(Family family, Mixture mixture, EmpiricalBayesOptions options)
    {
        if (options.PriorPrecision is not (null or > 0))
        {
            throw GlmException.Of($"PriorPrecision must be above 0, but it is {options.PriorPrecision}.");
        }

        if (options.PoissonShrinkage is not null && !IsPoisson(mixture))
        {
            throw GlmException.Of(
                $"PoissonShrinkage applies to the Poisson family, not the {family.Name} family. Leave it out.");
        }

        if (options.IntegratePriorPrecision && FreesSize(family))
        {
            throw GlmException.Of(
                $"IntegratePriorPrecision needs a known size, since the size and the prior precision trade off.",
                $"Give Family.NegativeBinomial a size, or use the Poisson family.");
        }

        if (options.EstimateLinkGamma && !(mixture == Mixture.Binomial && family.Link.CanFreeGamma))
        {
            throw GlmException.Of(
                $"EstimateLinkGamma needs a binomial model with the logit or Whittemore's link,",
                $"but this one is {family}.");
        }
    }

    private static void RequireKnownDispersion(ModelSpecification model, Mixture mixture)
    {
        if (model.Family.HasUnitDispersion && model.Dispersion.Value != 1)
        {
            throw GlmException.Of(
                $"Empirical Bayes explains extra {model.Family.Name} variation by its prior,",
                $"so the dispersion must be 1. Leave Dispersion out.");
        }

        if (model.Dispersion.IsEstimated && !HasPrecisionWeights(model))
        {
            string precision = mixture == Mixture.Normal ? "1 / sampling variance" : "the shape";
            throw GlmException.Of(
                $"Empirical Bayes must know how precise each {model.Family.Name} response is.",
                $"Give Weights.Precision with {precision} of each row, or Dispersion.Fixed if all are alike.");
        }
    }

    private static bool HasPrecisionWeights(ModelSpecification model) => model.Weights?.Kind == WeightKind.Precision;

    private static Mixture OfCounts(ModelSpecification model, PoissonShrinkage? chosen) => chosen switch
    {
        null when HasBareOffset(model) => throw GlmException.Of(
            $"The offset() in {Quoted.Text(model.Encoding.FormulaText!)} does not say how far to shrink each count,",
            $"and shrinking all alike would put tiny units at the top of a ranking.",
            $"Give the column as Exposure, or set PoissonShrinkage."),
        null =>
            model.Exposure is null && !HasPrecisionWeights(model) ? Mixture.PoissonAllAlike : Mixture.PoissonByExposure,
        PoissonShrinkage.ByExposure when HasBareOffset(model) && !model.Family.Link.IsMultiplicative =>
            throw GlmException.Of(
                $"An offset is the log of an exposure only under the log link, not the {model.Family.Link} link.",
                $"Give rates with the exposure as precision weights, or choose another PoissonShrinkage."),
        PoissonShrinkage.ByExposure => Mixture.PoissonByExposure,
        PoissonShrinkage.ByExpectedCount => Mixture.PoissonByExpectedCount,
        PoissonShrinkage.AllAlike => Mixture.PoissonAllAlike,
        _ => throw GlmException.Of(
            $"PoissonShrinkage must be ByExposure, ByExpectedCount or AllAlike, but it is {chosen}."),
    };
}
