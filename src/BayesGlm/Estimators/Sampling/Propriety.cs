using BayesGlm.Fitting;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// Refuses a posterior whose integral may be infinite. Chains would wander off, or worse, look settled and mean
/// nothing.
/// </summary>
internal static class Propriety
{
    public const string AtLargeDispersions =
        "This prior takes weight away, which makes the posterior improper at a large dispersion, "
        + "and the data do not rule one out. Fix the dispersion, or use Prior.Jeffreys or Prior.Normal.";

    /// <summary>Residuals below this share of the responses are rounding error.</summary>
    private const double Exact = 1e-13;

    public static void Require(Mode mode)
    {
        if (!mode.Identification.Aliased.Contains(false))
        {
            throw new GlmException("The model has no coefficient to sample. Add an intercept or a term.");
        }

        if (mode.Solution.Separation is not null)
        {
            mode.Require(new(), $"The posterior is therefore improper. {mode.Family.Definition.SeparationRemedy}.");
        }

        bool fallsFast = mode.Family.MeanFunction.FallsFast(-1) && mode.Family.MeanFunction.FallsFast(1);
        bool mayLevelOff = mode.Prior is not { Terms.RulesOutInfinity: true } && !fallsFast;
        if (mayLevelOff && mode.FlatCoefficients() is [_, ..] flat)
        {
            throw GlmException.Of(
                $"The posterior can be improper: the likelihood of the {mode.Family} levels off or falls only slowly,",
                $"and no normal prior covers {Quoted.List(flat)}.",
                $"Use Prior.Normal, with For to cover an intercept, or Prior.Jeffreys, or another link.");
        }

        if (mode.Likelihood.Model.Dispersion.IsEstimated && FitsExactly(mode))
        {
            throw GlmException.Of(
                $"The posterior is improper: the model fits the data exactly,",
                $"which leaves nothing to tell the dispersion from 0. Fix the dispersion, or drop terms.");
        }
    }

    /// <summary>
    /// Whether the prior keeps rising with some mean. The tail of a negative binomial likelihood is as heavy as the
    /// size is small, so such a prior makes the posterior improper unless the size is held.
    /// </summary>
    public static bool OutgrowsSmallSizes(Mode mode) =>
        mode.Prior is { PseudoData.RisesWithMean: true }
        || (mode.Prior is { Terms.ReadsRows: true } && mode.Family.Size == double.PositiveInfinity);

    private static bool FitsExactly(Mode mode)
    {
        (double[][] totals, double[] weights) = mode.Likelihood.Data.Responses;
        double scale = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double response = totals[0][i] / weights[i];
            double variance = mode.Family.VarianceFunction.At(response);
            scale += variance > 0 ? totals[0][i] * response / variance : 0;
        }

        return mode.Solution.Deviance <= Exact * Exact * scale;
    }
}
