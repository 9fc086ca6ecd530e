using BayesGlm.Fitting;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Takes a model to its maximum marginal likelihood, and draws from there all that a fit keeps.</summary>
internal sealed class EmpiricalBayesEstimator
{
    private readonly Likelihood likelihood;
    private readonly EmpiricalBayesOptions options;
    private readonly Execution execution;
    private readonly Units units;
    private readonly Mode glm;

    private EmpiricalBayesEstimator(
        Likelihood likelihood, Units units, EmpiricalBayesOptions options, Execution execution)
    {
        (this.likelihood, this.units, this.options, this.execution) = (likelihood, units, options, execution);
        Family family = options.EstimateLinkGamma
            ? likelihood.Model.Family.WithLink(Link.Logit)
            : likelihood.Model.Family;
        ModelSpecification model = likelihood.Model with { Family = family, Dispersion = Dispersion.Fixed(1) };
        glm = ModeFinder.Find(likelihood with { Model = model }, null, execution);

        // What separates the GLM separates the marginal likelihood too. Its other failures may not carry over.
        if (glm.Solution.Separation is not null)
        {
            glm.Require(new(), "Empirical Bayes needs finite coefficients: merge rare levels or drop the term.");
        }

        if (options.PriorPrecision is null && likelihood.ObservationCount * family.Predictors <= glm.DataRank)
        {
            throw GlmException.Of(
                $"The model has a coefficient for every unit, so nothing is left to show how much units differ.",
                $"Each row is already a unit: drop any term that names the units, or fix PriorPrecision.");
        }

        if (options.PriorPrecision is null && FreesSize)
        {
            Mixtures.RequireSizeIdentified(units, glm.Solution.Posterior.IsLevel);
        }
    }

    private bool FreesSize => Mixtures.FreesSize(likelihood.Model.Family);

    public static EmpiricalBayesState Fit(
        Likelihood likelihood, Prior? prior, EmpiricalBayesOptions options, Execution execution)
    {
        var units = Units.Of(likelihood, Mixtures.Choose(likelihood.Model, prior, options));
        if (options.PriorPrecision is null)
        {
            Mixtures.RequireIdentified(units.Rows);
        }

        var estimator = new EmpiricalBayesEstimator(likelihood, units, options, execution);
        Maximum plain = estimator.Maximise(freesGamma: false, null);
        Maximum best = options.EstimateLinkGamma ? estimator.Maximise(freesGamma: true, plain.Top) : plain;
        Maximum? logit = options.EstimateLinkGamma ? plain : null;
        EmpiricalBayesState state = estimator.WithRows(estimator.StateAt(best, logit));
        state = options.IntegratePriorPrecision
            ? estimator.WithRows(estimator.Integrated(state, best))
            : state with { Warnings = EmpiricalBayesWarnings.OfPlain(state) };
        return state with { Warnings = [.. likelihood.Warnings(), .. state.Warnings] };
    }

    private EmpiricalBayesState WithRows(EmpiricalBayesState state)
    {
        var design = new UnitDesign(glm.Solution.Posterior.Whole.Design, units.Offset);
        return state with { Rows = new Shrinker(state).Shrink(units.Rows, design, likelihood.Rows, execution) };
    }

    /// <summary>
    /// The estimates stay those of maximum likelihood, and their covariance becomes the posterior's about them.
    /// </summary>
    private EmpiricalBayesState Integrated(EmpiricalBayesState state, Maximum best)
    {
        var prior = new PrecisionPrior(state.Model.Family, units.Rows, state.Rows.Results);
        double standardError = Math.Sqrt(state.PrecisionCovariances[^2]);
        var quadrature = new PrecisionQuadrature(best.Climber, best.Search, prior, best.Top, standardError);
        if (quadrature.Nodes.Length == 0)
        {
            throw Failure(best.Top, options.EstimateLinkGamma, isVanishing: false);
        }

        double[] covariance = new double[state.Estimates.Covariance.Length];
        foreach (PrecisionNode node in quadrature.Nodes)
        {
            Vectors.AddScaled(covariance, node.Weight, node.SecondMoments(state.Estimates.Point));
        }

        return state with
        {
            Estimates = state.Estimates with { Covariance = covariance },
            Nodes = quadrature.Nodes,
            Warnings = EmpiricalBayesWarnings.OfIntegrated(state, quadrature),
        };
    }

    private Maximum Maximise(bool freesGamma, ProfilePoint? known)
    {
        var climber = new MarginalClimber(glm.Solution, units, freesGamma, FreesSize, execution);
        var search = new PrecisionSearch(climber, units.Rows);
        ProfilePoint top = options.PriorPrecision is { } precision ? search.At(precision) : search.Best(known);
        bool isBelowKnown = top.Value < known?.Value - (1e-7 * (1 + Math.Abs(top.Value)));
        bool isVanishing = options.PriorPrecision is null
            && (top.LogPrecision <= search.Lowest || climber.Likelihood.LacksMean(top.Point));
        if (!top.IsMaximum || isVanishing || isBelowKnown || (freesGamma && !climber.IdentifiesGamma(top.Point)))
        {
            throw Failure(top, freesGamma, isVanishing);
        }

        // At infinity the fit is a GLM's, and has a GLM's covariance.
        bool isInfinite = top.LogPrecision == search.Infinity;
        bool holdsPrecision = isInfinite || options.PriorPrecision is not null;
        Evaluation end = isInfinite ? climber.CurvatureAtLimit(top) : climber.CurvatureAt(top);
        bool[]? held = holdsPrecision ? climber.Likelihood.Parameters.Hold([climber.Likelihood.Precision]) : null;
        if (climber.Likelihood.Size is { } size && double.IsInfinity(size.At(top.Point)))
        {
            held = climber.Likelihood.Parameters.Hold([size.Place], held);
        }

        IFactor information = (end.IsValid ? end.Factor(held, execution) : null)
            ?? throw Failure(top, freesGamma, isVanishing: false);
        double estimate = options.PriorPrecision ?? (isInfinite ? double.PositiveInfinity : Math.Exp(top.LogPrecision));
        return new(top, estimate, end, information.Inverse(), climber, search);
    }

    private EmpiricalBayesState StateAt(Maximum maximum, Maximum? logit)
    {
        MarginalLikelihood marginal = maximum.Climber.Likelihood;
        double[] point = maximum.End.Point;
        int columns = marginal.Precision;
        double[] covariance = OfCoefficients(maximum.Covariance);
        Estimates estimates = new(marginal.Posterior.Basis, point[..columns], covariance, glm.Identification.Aliased)
        {
            Dependencies = glm.Identification.Dependencies,
        };

        // Here a precision weight is part of a unit's trials or exposure, and only a frequency counts copies of it.
        ModelSpecification model = likelihood.Model;
        Likelihood ofUnits = likelihood with { RowWeights = likelihood.Frequencies };
        Family baseline = units.Rows.Mixture == Mixture.NegativeBinomial ? Family.Poisson() : model.Family;
        double saturated = ofUnits.Saturated(baseline, Units.KnownDispersion(model));
        Family family = logit is null ? model.Family : model.Family.WithLink(Link.Whittemore(marginal.GammaAt(point)));
        family = marginal.Size is { } size ? family.WithEstimatedSize(size.At(point)) : family;
        return new(model with { Family = family }, estimates, units.Rows.Mixture)
        {
            PriorPrecision = maximum.Precision,
            IsPrecisionFixed = options.PriorPrecision is not null,
            IsOnCorner = maximum.Top.IsOnCorner,
            PrecisionCovariances = CovariancesOf(marginal.Precision),
            GammaCovariances = CovariancesOf(marginal.Gamma?.Start),
            SizeStandardError = marginal.Size?.StandardError(point, maximum.Covariance),
            CoefficientsOnlyCovariance = options.VarianceFromCoefficientsOnly ? CovarianceGivenPrior() : null,
            LogLikelihood = saturated + maximum.End.Value,
            LogitStatistic = logit is null ? null : Math.Max(0, 2 * (maximum.End.Value - logit.End.Value)),
            ObservationCount = likelihood.ObservationCount,
            DroppedRows = likelihood.Rows.Missing,
        };

        double[] OfCoefficients(double[] matrix) =>
            [.. matrix.Chunk(point.Length).Take(columns).SelectMany(row => row[..columns])];

        double[] CovarianceGivenPrior() =>
            OfCoefficients(maximum.End.Factor([.. point.Select((_, j) => j >= columns)], execution)!.Inverse());

        // With the coefficients, log λ and γ. A γ that is not free has zeros. No posterior mean moves with a size.
        double[] CovariancesOf(int? place)
        {
            double[] covariances = new double[columns + 2];
            if (place is int row)
            {
                maximum.Covariance.AsSpan(row * point.Length, marginal.Size?.Place ?? point.Length).CopyTo(covariances);
            }

            return covariances;
        }
    }

    private GlmException Failure(ProfilePoint end, bool freesGamma, bool isVanishing)
    {
        Family family = likelihood.Model.Family;
        int[] rows = Array.ConvertAll(end.BoundaryRows, likelihood.Rows.SourceIndex);
        if (rows.Length > 0)
        {
            string message = $"The maximum lies on the boundary: under the {family.Link} link "
                + $"the prior mean of {Quoted.Row(rows[0])} reaches an end of its range, where variances do not hold. "
                + "Use a link that keeps the mean inside.";
            return new BoundaryException(rows, message);
        }

        if (freesGamma)
        {
            return new ConvergenceException(
                "The γ of Whittemore's link has no maximum:",
                "the likelihood levels off in it, or the terms leave it nothing to explain.",
                "Hold γ fixed with Link.Whittemore.");
        }

        if (isVanishing)
        {
            return new ConvergenceException(
                "The marginal likelihood keeps rising as the prior precision falls to 0:",
                "the units differ so widely that the prior has no finite mean.",
                "Add terms, shrink the logs with the normal family, or fix PriorPrecision.");
        }

        return new ConvergenceException(
            $"The marginal likelihood of the {family} has no maximum that could be found.",
            $"Use another link, or fix PriorPrecision.");
    }

    /// <summary>A maximum, with its λ, its curvature, the covariance of all parameters, and what found it.</summary>
    private sealed record Maximum(
        ProfilePoint Top,
        double Precision,
        Evaluation End,
        double[] Covariance,
        MarginalClimber Climber,
        PrecisionSearch Search);
}
