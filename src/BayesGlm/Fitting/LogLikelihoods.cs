using BayesGlm.Model;

namespace BayesGlm.Fitting;

internal static class LogLikelihoods
{
    /// <summary>The log-likelihood of a count family, continued to counts that are not whole.</summary>
    public static double OfCounts(Mode mode) => mode.Likelihood.Saturated(mode.Family, 1) - (mode.Solution.Deviance / 2);

    public static double Saturated(Likelihood likelihood, Family family, double dispersion) => likelihood.Saturated(family, dispersion);
}
