using BayesGlm.Fitting.Penalised;

namespace BayesGlm.Inference.Building;

/// <summary>Makes fits of the modes along a path. They share all that they can, and have no covariance.</summary>
internal sealed class PenalisedFitBuilder(PenalisedModel model, PathSearch search, Execution execution)
{
    private readonly Likelihood likelihood = model.Likelihood;
    private readonly double[] noErrors = Array.ConvertAll(model.Identification.Aliased, _ => double.NaN);
    private FitState? last;

    public string[] Warnings { get; } =
        search.Warning is { } own ? [.. model.Likelihood.Warnings(), own] : model.Likelihood.Warnings();

    /// <summary>The fit at the λ that the prior states.</summary>
    public static FitState Fit(Likelihood likelihood, Prior prior, FitOptions options, Execution execution)
    {
        var model = new PenalisedModel(likelihood, prior, execution);
        var search = new PathSearch(model, options.MaxIterations, execution);
        PenalisedMode mode = search.Follow([1]).Single();
        return mode.Status == FitStatus.Converged || options.AllowUnconverged
            ? new PenalisedFitBuilder(model, search, execution).Build(mode, prior)
            : throw new ConvergenceException(
                Invariant($"The penalised fit of the {mode.Family} did not converge in {mode.Steps} steps."),
                PathSearch.Remedy,
                "AllowUnconverged gives the last point.");
    }

    public FitState Build(PenalisedMode mode, Prior prior)
    {
        (Evaluation at, Family family) = (mode.At, mode.Family);
        var estimates = new Estimates(model.Identification.Design.Basis, at.Point, [], model.Identification.Aliased)
        {
            Dependencies = model.Identification.Dependencies,
        };
        int used = model.CountInUse(at.Point);
        FitState? alike = last?.Model.Family == family ? last : null;

        // At a fixed dispersion only the deviance changes, which spares a pass of gamma functions.
        (double? logLikelihood, double? responseDispersion) = alike is { Model.Dispersion.IsEstimated: false }
            ? (alike.LogLikelihood + ((alike.Deviance - at.Deviance) / (2 * alike.Dispersion)), null)
            : likelihood.AtBestDispersion(family, at.Deviance, execution);
        return last = new(alike?.Model ?? likelihood.Model with { Family = family }, estimates, mode.Status)
        {
            Prior = model.Describe(prior),
            CovarianceName = "none, since penalised estimates have no ordinary standard errors",
            IsPenalised = true,
            StandardErrorsAlone = noErrors,
            Deviance = at.Deviance,
            NullDeviance = alike?.NullDeviance ?? NullModel.Deviance(likelihood, family, execution),
            Pearson = at.Pearson,
            Dispersion = model.DispersionAt(at, used),
            ResponseDispersion = responseDispersion,
            ObservationCount = likelihood.ObservationCount,
            Rank = used,
            LogLikelihood = logLikelihood,
            Dropped = likelihood.Dropped,
            Iterations = mode.Steps,
            Warnings = Warnings,
        };
    }
}
