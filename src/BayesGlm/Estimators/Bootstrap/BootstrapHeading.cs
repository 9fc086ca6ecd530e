using BayesGlm.Fitting;
using BayesGlm.Inference;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>The lines that head the summary of a bootstrap.</summary>
internal static class BootstrapHeading
{
    /// <param name="mode">The full fit.</param>
    /// <param name="units">What was reweighted.</param>
    /// <param name="remarks">What became of the other parameters. Null says nothing.</param>
    public static IEnumerable<string> Of(Mode mode, string units, params string?[] remarks)
    {
        Likelihood likelihood = mode.Likelihood;
        yield return $"Bayesian bootstrap of {units}";
        foreach (string line in FitSummary.Heading(likelihood.Model, mode.Prior?.Description))
        {
            yield return line;
        }

        if (mode.Prior is not null)
        {
            yield return mode.Prior.IsInformative
                ? "The prior is redrawn for each draw."
                : "The prior is the same in every draw.";
        }

        foreach (string remark in remarks.OfType<string>())
        {
            yield return remark;
        }

        if (likelihood.Dropped.Count > 0)
        {
            yield return FitSummary.Observations(likelihood.ObservationCount, likelihood.Dropped.Count);
        }
    }
}
