using BayesGlm.Fitting;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Takes a model to its maximum marginal likelihood, and draws from there all that a fit keeps.</summary>
internal sealed class EmpiricalBayesEstimator
{
    private readonly Likelihood likelihood;
    private readonly EmpiricalBayesOptions options;
    private readonly Execution execution;
    private readonly Units units;
    private readonly Mode glm;

    private EmpiricalBayesEstimator(Likelihood likelihood, Units units, EmpiricalBayesOptions options, Execution execution)
    {
        (this.likelihood, this.units, this.options, this.execution) = (likelihood, units, options, execution);
        Family family = options.EstimateLinkGamma ? likelihood.Model.Family.WithLink(Link.Logit) : likelihood.Model.Family;
        glm = ModeFinder.Find(likelihood with { Model = likelihood.Model with { Family = family, Dispersion = Dispersion.Fixed(1) } }, null, execution);

        // What separates the GLM separates the marginal likelihood too. Its other failures may not carry over.
        if (glm.Solution.Separation is not null)
        {
            glm.Require(new(), "Empirical Bayes needs finite coefficients: merge rare levels or drop the term.");
        }

        if (options.PriorPrecision is null && likelihood.ObservationCount <= glm.DataRank)
        {
            throw new GlmException("The model has a coefficient for every unit, so nothing is left to show how much units differ. "
                + "Each row is already a unit: drop any term that names the units, or fix PriorPrecision.");
        }
    }

    public static EmpiricalBayesState Fit(Likelihood likelihood, Prior? prior, EmpiricalBayesOptions options, Execution execution)
    {
        var units = Units.Of(likelihood, Mixtures.Choose(likelihood.Model, prior, options));
        if (options.PriorPrecision is null)
        {
            Mixtures.RequireIdentified(units.Rows);
        }

        var estimator = new EmpiricalBayesEstimator(likelihood, units, options, execution);
        Maximum plain = estimator.Maximise(freesGamma: false, null);
        Maximum best = options.EstimateLinkGamma ? estimator.Maximise(freesGamma: true, plain.ProfilePoint) : plain;
        EmpiricalBayesState state = estimator.WithRows(estimator.StateAt(best, options.EstimateLinkGamma ? plain : null));
        state = options.IntegratePriorPrecision
            ? estimator.WithRows(estimator.Integrated(state, best))
            : state with { Warnings = EmpiricalBayesWarnings.OfPlain(state) };
        return state with { Warnings = [.. likelihood.Warnings(), .. state.Warnings] };
    }

    private EmpiricalBayesState WithRows(EmpiricalBayesState state)
    {
        LinearRows LinearOf(EmpiricalBayesState given) => LinearRows.Of(given, glm.Solution.Problem.Design, units.Offset, execution);

        return state with { Rows = new Shrinker(state).Shrink(units.Rows, LinearOf, likelihood.Rows, execution) };
    }

    /// <summary>The estimates stay those of maximum likelihood, and their covariance becomes the posterior's about them.</summary>
    private EmpiricalBayesState Integrated(EmpiricalBayesState state, Maximum best)
    {
        var prior = new PrecisionPrior(state.Model.Family, units.Rows, state.Rows.Results);
        var quadrature = new PrecisionQuadrature(best.Climber, best.Search, prior, best.ProfilePoint, Math.Sqrt(state.PrecisionCovariances[^2]));
        if (quadrature.Nodes.Length == 0)
        {
            throw Failure(best.ProfilePoint, options.EstimateLinkGamma, isVanishing: false);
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
        var climber = new MarginalClimber(glm.Solution, units, freesGamma, execution);
        var search = new PrecisionSearch(climber, units.Rows);
        ProfilePoint summit = options.PriorPrecision is { } precision ? search.At(precision) : search.Best(known);
        bool isBelowKnown = summit.Value < known?.Value - (1e-7 * (1 + Math.Abs(summit.Value)));
        if (!summit.IsMaximum || isBelowKnown || (freesGamma && !climber.IdentifiesGamma(summit.Point)))
        {
            throw Failure(summit, freesGamma, isVanishing: options.PriorPrecision is null && summit.LogPrecision <= search.Lowest);
        }

        // At infinity the fit is a GLM's, and has a GLM's covariance.
        bool isInfinite = summit.LogPrecision == search.Infinity, holdsPrecision = isInfinite || options.PriorPrecision is not null;
        Evaluation end = isInfinite ? climber.Evaluate(summit.Point, Derivatives.Fisher) : climber.CurvatureAt(summit);
        double[] covariance = (end.IsValid ? MarginalClimber.Covariance(end, j => j == glm.Solution.Point.Length && holdsPrecision, execution) : null) ?? throw Failure(summit, freesGamma, false);
        double estimate = options.PriorPrecision ?? (isInfinite ? double.PositiveInfinity : Math.Exp(summit.LogPrecision));
        return new(summit, estimate, end, covariance, climber, search);
    }

    private EmpiricalBayesState StateAt(Maximum maximum, Maximum? logit)
    {
        (ModelSpecification model, double[] point, int columns) = (likelihood.Model, maximum.End.Point, glm.Solution.Point.Length);
        double[] OfCoefficients(double[] matrix) => [.. matrix.Chunk(point.Length).Take(columns).SelectMany(row => row[..columns])];
        double[] OfExtra(int index) => [.. Enumerable.Range(0, columns + 2).Select(j => Math.Max(index, j) < point.Length ? maximum.Covariance[(index * point.Length) + j] : 0)];

        var estimates = new Estimates(glm.Solution.Problem.Design.Basis, point[..columns], OfCoefficients(maximum.Covariance), glm.Identification.Aliased)
        {
            Dependencies = glm.Identification.Dependencies,
        };

        // Here a precision weight is part of a unit's trials or exposure, and only a frequency counts copies of it.
        double saturated = LogLikelihoods.Saturated(likelihood with { RowWeights = likelihood.Frequencies }, model.Family, Units.KnownDispersion(model));
        return new(logit is null ? model : model with { Family = model.Family.WithLink(Link.Whittemore(point[^1])) }, estimates, units.Rows.Mixture)
        {
            PriorPrecision = maximum.Precision,
            IsPrecisionFixed = options.PriorPrecision is not null,
            IsOnCorner = maximum.ProfilePoint.IsOnCorner,
            PrecisionCovariances = OfExtra(columns),
            GammaCovariances = OfExtra(columns + 1),
            CoefficientsOnlyCovariance = options.VarianceFromCoefficientsOnly ? OfCoefficients(MarginalClimber.Covariance(maximum.End, j => j >= columns, execution)!) : null,
            LogLikelihood = saturated + maximum.End.Value,
            LogitStatistic = logit is null ? null : Math.Max(0, 2 * (maximum.End.Value - logit.End.Value)),
            ObservationCount = likelihood.ObservationCount,
            DroppedRows = likelihood.Rows.Missing,
        };
    }

    private GlmException Failure(ProfilePoint summit, bool freesGamma, bool isVanishing)
    {
        Family family = likelihood.Model.Family;
        int[] rows = Array.ConvertAll(summit.BoundaryRows, likelihood.Rows.SourceIndex);
        return rows.Length > 0 ? new BoundaryException(rows,
                $"The maximum lies on the boundary: under the {family.Link} link the prior mean of {Dataset.RowName(rows[0])} reaches an end of its range, where variances do not hold. Use a link that keeps the mean inside.")
            : new ConvergenceException(
                freesGamma ? "The γ of Whittemore's link has no maximum: the likelihood levels off in it, or the terms leave it nothing to explain. Hold γ fixed with Link.Whittemore."
                : isVanishing ? "The marginal likelihood keeps rising as the prior precision falls to 0: the units differ so widely that the prior has no finite mean. Add terms, shrink the logs with the normal family, or fix PriorPrecision."
                : $"The marginal likelihood of the {family} has no maximum that could be found. Use another link, or fix PriorPrecision.");
    }

    /// <summary>A maximum, with its λ, its curvature, the covariance of all the parameters, and what found it.</summary>
    private sealed record Maximum(
        ProfilePoint ProfilePoint, double Precision, Evaluation End, double[] Covariance, MarginalClimber Climber, PrecisionSearch Search);
}
