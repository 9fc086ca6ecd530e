using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds a model's mode. A negative binomial size, and a dispersion that weighs the data against a prior on the
/// coefficients, are each the value that the data alone give at the mode which that value itself leads to.
/// </summary>
internal static class ModeFinder
{
    /// <summary>
    /// The mode, of whatever kind: see <see cref="Refusals.Require"/>. A family whose size is known already keeps it.
    /// </summary>
    public static Mode Find(
        Likelihood likelihood, Prior? prior, Execution execution, int maxIterations = StoppingRule.DefaultIterations)
    {
        if (likelihood.Model.Groups is not [])
        {
            likelihood.Model.RequireNoGroups("This estimator", "Use Fit, Sample or Bootstrap.");
        }

        return WithoutGroups(likelihood, prior, execution, maxIterations);
    }

    /// <summary>The mode of any model with its group effects left out. The prior may still name them.</summary>
    public static Mode WithoutGroups(
        Likelihood likelihood, Prior? prior, Execution execution, int maxIterations = StoppingRule.DefaultIterations)
    {
        RequireIterations(maxIterations);
        if (prior is { HasMode: false })
        {
            throw GlmException.Of(
                $"There is no posterior mode under the prior {prior}: its density is infinite where its scales vanish.",
                $"Use Sample, or a prior with given scales.");
        }

        execution.Cancellation.ThrowIfCancellationRequested();
        var modes = new ConditionalModes(likelihood, prior, maxIterations, execution);
        Family family = likelihood.Model.Family;
        if (likelihood.Model.Dispersion.IsEstimated
            && !modes.HasSpareRows
            && (family.EstimatesSize || modes.Resolve(family)?.Spreads.ProperResidual is null))
        {
            string byPrior = likelihood.Model.HasLikelihood ? "use Prior.WeaklyInformative, " : "";
            throw GlmException.Of(
                $"There are too few observations:",
                $"{likelihood.ObservationCount} leave nothing to estimate the dispersion from,",
                $"with {likelihood.Model.Encoding.ColumnNames.Count} columns in the model.",
                $"Add rows, drop terms, {byPrior}or fix the dispersion.");
        }

        return family is { EstimatesSize: true, Size: null }
            ? SizeSearch.Find(modes)
            : DispersionSearch.Find(modes, family);
    }

    public static void RequireIterations(int maxIterations)
    {
        if (maxIterations < 1)
        {
            throw GlmException.Of($"MaxIterations must be at least 1, but it is {maxIterations}.");
        }
    }
}
