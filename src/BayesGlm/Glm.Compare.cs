using BayesGlm.Inference.Building;
using BayesGlm.Inference.Comparison;
using BayesGlm.Model.Streaming;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Tests a smaller model against this one, by the deviance, Pearson and Wald statistics. This model's prior and
    /// dispersion serve both. Separated data, such as a table with empty cells, are compared at their limit. With
    /// group effects it compares full likelihoods, each with its own variances and dispersion, and the smaller model
    /// may lack group terms too. It may also lack a formula for a part, or lack a constant part altogether: zero
    /// inflation, a size or an estimated power.
    /// </summary>
    /// <param name="smaller">
    /// A special case of this model, on the same rows, with no prior or the very same one. Two models of a
    /// <see cref="DataSource"/> share one reading of it.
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

        Comparisons.RequireLikelihoodRatios(Outline);
        Comparisons.RequireLikelihoodRatios(smaller.Outline);
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        if (Source is null && smaller.Source is null)
        {
            return Compared(Likelihood, smaller.Likelihood.InFamilyOf(Likelihood));
        }

        if (Source is null || smaller.Source is null || !Source.Source.IsSameAs(smaller.Source.Source))
        {
            string unlike = Source is not null && smaller.Source is not null
                ? "each has a DataSource of its own"
                : "one has a DataSource and the other a Dataset";
            throw GlmException.Of(
                $"A comparison needs both models on the same rows, but {unlike}.",
                $"Make both with Glm.FromSource from one DataSource object, or both with Glm.FromFormula.");
        }

        return OpenSource.Read(
            [Source, smaller.Source.InFamilyOf(Source)],
            execution,
            read => Compared(WithWarningsOf(Prior, read[0]), WithWarningsOf(smaller.Prior, read[1])));

        ModelComparison Compared(Likelihood own, Likelihood nested) =>
            Comparisons.Of(own, nested, Prior, options, execution);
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
        Comparisons.RequireDeviances(Outline);
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        return WithRows(execution, rows => Comparisons.Sequential(rows, Prior, options, execution));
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
        Comparisons.RequireDeviances(Outline);
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        return WithRows(execution, rows => Comparisons.DropOne(rows, Prior, options, execution));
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
        Profile.RequireSuitable(Outline);
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        return WithRows(execution, rows => Profile.Intervals(rows, Prior, options, execution));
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
}
