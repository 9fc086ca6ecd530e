using BayesGlm.Inference.Building;
using BayesGlm.Inference.Comparison;

namespace BayesGlm;

public sealed partial class Glm
{
    private bool HasGroups => Likelihood.Model.Groups is not [];

    /// <summary>
    /// Tests a smaller model against this one, by the deviance, Pearson and Wald statistics. This model's prior and
    /// dispersion serve both. Separated data, such as a table with empty cells, are compared at their limit. With
    /// group effects it compares full likelihoods, each with its own variances and dispersion, and the smaller model
    /// may lack group terms too. It may also lack a formula for a part, or lack a constant part altogether: zero
    /// inflation, a size or an estimated power.
    /// </summary>
    /// <param name="smaller">
    /// A special case of this model, on the same rows, with no prior or the very same one.
    /// </param>
    /// <param name="options">
    /// Threads, steps, quadrature, and whether to accept a maximum on the boundary. An unconverged fit always throws.
    /// </param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">The models use different rows, are not nested, or cannot be fitted.</exception>
    public ModelComparison Compare(
        Glm smaller, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(smaller);
        if (smaller.Prior is not null && smaller.Prior != Prior)
        {
            throw GlmException.Of(
                $"The smaller model has a prior of its own ({smaller.Prior}),",
                $"but a comparison uses the larger's for both. Give the prior to the larger model alone.");
        }

        RequireLikelihoodRatios();
        smaller.RequireLikelihoodRatios();
        Likelihood nested = smaller.Likelihood.InFamilyOf(Likelihood);
        var part = PartNesting.Vanishing(Likelihood.Model, nested.Model);
        Nesting.RequireSameRows(Likelihood, nested, lacksPart: part is not null);
        var groups = GroupNesting.Find(Likelihood, nested);
        if (part is not null)
        {
            PartNesting.RequireTestable(Likelihood, part, groups, Prior);
            if (HasGroups)
            {
                GroupedModel grouped = FitGroupedModel(options, cancellationToken);
                return new(grouped, new GroupedModel(nested, null, options ?? new(), grouped.Execution), part);
            }

            FullModel larger = FitFullModel(options, cancellationToken);
            return new(larger, new FullModel(nested, null, options ?? new(), larger.Execution), part);
        }

        if (groups.Lacking > 0)
        {
            FullModel.RequireLikelihood(
                Likelihood, "A test of group terms", "Give both models the same ones, or read their intervals.");
        }

        return HasGroups
            ? new(FitGroupedModel(options, cancellationToken), nested, groups)
            : new(FitFullModel(options, cancellationToken), nested);
    }

    /// <summary>
    /// Adds the terms one at a time, in order, and tests each against those before it, as R's <c>anova</c> does. Any
    /// group terms are in every model.
    /// </summary>
    /// <param name="options">
    /// Threads, steps, quadrature, and whether to accept a maximum on the boundary. An unconverged fit always throws.
    /// </param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">The model has a survey design, or cannot be fitted.</exception>
    public DevianceTable SequentialTests(FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        RequireLikelihoodRatios();
        RequireDeviances();
        return HasGroups
            ? GroupedAnalysis.Sequential(FitGroupedModel(options, cancellationToken))
            : DevianceAnalysis.Sequential(FitFullModel(options, cancellationToken));
    }

    /// <summary>
    /// Tests each term that no interaction contains, by fitting the model without it, as R's <c>drop1</c> does.
    /// Each group term, or each slope of one, is tested too.
    /// </summary>
    /// <param name="options">
    /// Threads, steps, quadrature, and whether to accept a maximum on the boundary. An unconverged fit always throws.
    /// </param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">The model has a survey design, or cannot be fitted.</exception>
    public DevianceTable DropOneTests(FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        RequireLikelihoodRatios();
        RequireDeviances();
        return HasGroups
            ? GroupedAnalysis.DropOne(FitGroupedModel(options, cancellationToken))
            : DevianceAnalysis.DropOne(FitFullModel(options, cancellationToken));
    }

    /// <summary>
    /// For each coefficient, the values that a likelihood-ratio test does not reject. Under a prior the posterior is
    /// profiled. A limit is infinite where the data set none, and NaN for an aliased coefficient.
    /// </summary>
    /// <param name="options">The level, the coefficients and threads.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">
    /// The model has a survey design or group effects, lacks a named coefficient, or cannot be fitted.
    /// </exception>
    public NamedList<Interval> ProfileIntervals(
        ProfileOptions? options = null, CancellationToken cancellationToken = default)
    {
        Likelihood.Model.RequireNoGroups(
            "A profile interval", "Use the intervals of Fit, or test a value with Compare and an offset.");
        Likelihood.Model.RequireIndependence("A profile interval", "Use the intervals of Fit.");
        Likelihood.Model.RequireNoSmooths("A profile interval", "Use the intervals of Fit, or Sample.");
        options ??= new();
        return Profile.Intervals(Likelihood, Prior, options, Execution.Of(options.Threads, cancellationToken));
    }

    /// <summary>
    /// Fits this likelihood under each prior in place of the model's own, to show how much the choice matters.
    /// </summary>
    /// <param name="priors">The priors; null stands for none.</param>
    /// <param name="options">As for <see cref="Fit"/>, except that a limiting fit is always accepted.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">There are no priors, or one does not suit the model.</exception>
    public PriorSensitivity Sensitivity(
        IEnumerable<Prior?> priors, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(priors);
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        FitOptions limiting = options.AllowingLimits();
        return WithRows(execution, rows => new PriorSensitivity(
            [.. priors], prior => new(FitBuilder.Fit(rows, prior, limiting, execution))));
    }

    private FullModel FitFullModel(FitOptions? options, CancellationToken cancellationToken) =>
        new(Likelihood, Prior, options ?? new(), Execution.Of(options?.Threads, cancellationToken));

    private GroupedModel FitGroupedModel(FitOptions? options, CancellationToken cancellationToken) =>
        new(Likelihood, Prior, options ?? new(), Execution.Of(options?.Threads, cancellationToken));

    private void RequireDeviances() =>
        FullModel.RequireLikelihood(Likelihood, "An analysis of deviance", "Use the Wald test of Compare.");

    private void RequireLikelihoodRatios()
    {
        const string Work = "A likelihood-ratio test";
        Likelihood.Model.RequireIndependence(Work, "Use WaldTest on the fit of the larger model.");
        Likelihood.Model.RequireNoSmooths(
            Work, "Use the p-values of the fit's Smooths, WaldTest for other terms, or the AIC.");
    }
}
