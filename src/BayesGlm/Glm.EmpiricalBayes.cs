using BayesGlm.Estimators.EmpiricalBayes;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Treats each row as a unit whose true mean is drawn from a conjugate prior centred on the regression, estimates
    /// that prior from all the rows, and shrinks each unit towards it.
    /// </summary>
    /// <param name="options">The form of Poisson shrinkage, what to hold fixed or estimate, and threads.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="SeparationException">Some coefficients are infinite.</exception>
    /// <exception cref="BoundaryException">The maximum lies on the boundary of the mean's range.</exception>
    /// <exception cref="ConvergenceException">The marginal likelihood has no maximum.</exception>
    /// <exception cref="GlmException">
    /// The family is not binomial, multinomial, Poisson, negative binomial, normal or gamma; the model has a prior, a
    /// survey design or group effects; or the rows' own precisions are not known.
    /// </exception>
    public EmpiricalBayesFit FitEmpiricalBayes(
        EmpiricalBayesOptions? options = null, CancellationToken cancellationToken = default)
    {
        InMemory("Empirical Bayes", "Use a group effect for the units.");
        Likelihood.Model.RequireIndependence("Empirical Bayes", "Use a group effect for the clusters.");
        Likelihood.Model.RequireNoSmooths("Empirical Bayes", "Use a group effect for the units, or ns(x, df = 4).");
        Likelihood.Model.RequireNoGroups(
            "Empirical Bayes", "Use Fit, whose group effects are shrunk already, or remove the term.");
        options ??= new();
        var execution = Execution.Of(options.Threads, cancellationToken);
        return new(EmpiricalBayesEstimator.Fit(Likelihood, Prior, options, execution));
    }
}
