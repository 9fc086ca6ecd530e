using BayesGlm.Draws;
using BayesGlm.Estimators.Approximation;
using BayesGlm.Priors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// The normal approximation to a likelihood: estimates that are normal about the true coefficients, with a known
/// covariance. With a <see cref="ScalePrior"/> it is the model of Demirhan and Hamurkaroglu (2006), which needs no raw
/// data.
/// </summary>
public sealed class NormalApproximation
{
    private NormalApproximation(MultivariateNormal normal, string[] warnings) =>
        (Estimates, Covariance, Root, Warnings) = (normal.Means, normal.Covariance, normal.Root, warnings);

    /// <summary>The estimates, by name or position.</summary>
    public NamedList<double> Estimates { get; }

    internal Matrix<double> Covariance { get; }

    /// <summary>The lower Cholesky factor of the covariance.</summary>
    internal Matrix<double> Root { get; }

    /// <summary>Those of the fit that gave the estimates, which every posterior repeats.</summary>
    internal string[] Warnings { get; }

    /// <summary>The approximation from a fit's estimates and covariance. Aliased coefficients are left out.</summary>
    /// <param name="fit">The fit. Any prior that it had stays in the approximation.</param>
    /// <exception cref="GlmException">
    /// The fit has group effects, is a limit, lies on a boundary or did not converge.
    /// </exception>
    public static NormalApproximation FromFit(GlmFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        fit.State.Model.RequireNoGroups(
            "The normal approximation",
            "Fit under Prior.Normal or, to take the variances as known, give the coefficients to FromEstimates.");
        if (fit.Status != FitStatus.Converged)
        {
            throw GlmException.Of(
                $"The fit's status is {fit.Status}, so its likelihood is not near to normal.",
                $"Sample the model under Prior.Normal instead.");
        }

        if (fit.State.Estimates.Recession is not null)
        {
            throw GlmException.Of(
                $"The fit is a limit with infinite coefficients, so its likelihood is not near to normal.",
                $"Drop the part or the terms that ran off, or sample the model under Prior.Normal.");
        }

        int[] kept = [.. Enumerable.Range(0, fit.Coefficients.Count).Where(j => !fit.Coefficients[j].IsAliased)];
        double[] estimates = [.. fit.Coefficients.Select(coefficient => coefficient.Estimate)];
        return Subset(kept, new([.. fit.Coefficients.Names], estimates), fit.Covariance, [.. fit.Warnings]);
    }

    /// <summary>The approximation that published estimates and their covariance give.</summary>
    /// <param name="names">The name of each coefficient.</param>
    /// <param name="estimates">The estimates.</param>
    /// <param name="covariance">Their covariance, which must be positive definite.</param>
    public static NormalApproximation FromEstimates(
        IEnumerable<string> names, IEnumerable<double> estimates, Matrix<double> covariance)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(estimates);
        ArgumentNullException.ThrowIfNull(covariance);
        return new(new([.. names], [.. estimates], covariance, "estimate"), []);
    }

    /// <summary>The approximation for some coefficients. The others get a flat prior and are integrated out.</summary>
    /// <param name="names">The coefficients to keep, in the order wanted.</param>
    public NormalApproximation Only(params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        return Subset([.. names.Select(Estimates.PositionOf)], Estimates, Covariance, Warnings);
    }

    /// <summary>
    /// The approximation for all but some of the coefficients, such as the intercept. Those get a flat prior and are
    /// integrated out.
    /// </summary>
    /// <param name="names">The coefficients to leave out.</param>
    public NormalApproximation Without(params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        int[] kept = [.. Enumerable.Range(0, Estimates.Count).Except(names.Select(Estimates.PositionOf))];
        return Subset(kept, Estimates, Covariance, Warnings);
    }

    /// <summary>
    /// The posterior without simulation: in closed form if the shrinkage is given, and by quadrature if τ is random.
    /// </summary>
    /// <param name="prior">The prior. If its ξ are random, use <see cref="Sample"/>.</param>
    public NormalApproximationFit Fit(ScalePrior prior)
    {
        ArgumentNullException.ThrowIfNull(prior);
        var model = new ScaleModel(this, prior);
        return prior switch
        {
            { Shrinkages: { } given } => model.PosteriorGiven(given),
            { HasOneScale: true } => new ScaleMixture(model).Posterior(),
            _ => throw GlmException.Of(
                $"With a random xi for each coefficient the posterior has no closed form.",
                $"Use {nameof(Sample)}, or give xi."),
        };
    }

    /// <summary>
    /// The posterior under each of several priors, such as a range of τ, to show how much the choice matters.
    /// </summary>
    /// <param name="priors">The priors, each of which <see cref="Fit"/> must accept.</param>
    public ScaleSensitivity Sensitivity(params IEnumerable<ScalePrior> priors)
    {
        ArgumentNullException.ThrowIfNull(priors);
        return new(Estimates.Names, [.. priors.Select(Fit)]);
    }

    /// <summary>
    /// Draws from the posterior by Gibbs sampling, with Metropolis-Hastings steps for a random τ or ξ.
    /// Their draws are in <see cref="Posterior.OtherParameters"/>, as "tau" or as "xi[name]".
    /// </summary>
    /// <param name="prior">The prior.</param>
    /// <param name="options">The number of draws, the burn-in, the thinning and the seed.</param>
    /// <param name="cancellationToken">Stops the chains.</param>
    public Posterior Sample(
        ScalePrior prior, SampleOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(prior);
        options ??= new();
        options.Check();
        var model = new ScaleModel(this, prior);
        string[] shrinkages = prior switch
        {
            { Shrinkages: not null } => [],
            { HasOneScale: true } => ["tau"],
            _ => [.. Estimates.Names.Select(name => $"xi[{name}]")],
        };
        PosteriorState draws = MarkovChains.Run(
            [.. Estimates.Names, .. shrinkages], options, random => new GibbsChain(model, random, cancellationToken));
        return new(draws with
        {
            Heading = ["Gibbs sampler on the normal approximation", $"Prior: {prior}"],
            OtherParameters = shrinkages.Length,
            Warnings = ScaleWarnings.Of(model),
        });
    }

    private static NormalApproximation Subset(
        int[] kept, NamedList<double> estimates, Matrix<double> covariance, string[] warnings)
    {
        var block = Matrix<double>.Build.Dense(kept.Length, kept.Length, (i, j) => covariance[kept[i], kept[j]]);
        string[] names = [.. kept.Select(j => estimates.Names[j])];
        double[] means = [.. kept.Select(j => estimates[j])];
        return new(new(names, means, block, "estimate"), warnings);
    }
}
