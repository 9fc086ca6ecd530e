using BayesGlm.Families.Moments;
using BayesGlm.Fitting;
using BayesGlm.Text;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Refuses a posterior whose integral may be infinite. Chains would wander off, or worse, look settled and mean nothing.</summary>
internal static class Propriety
{
    public const string AtLargeDispersions =
        "This prior takes weight away, which makes the posterior improper at a large dispersion, and the data do not rule one out. Fix the dispersion, or use Prior.Jeffreys or Prior.Normal.";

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
            mode.Require(new(), $"The posterior is therefore improper. {Refusals.SeparationRemedy(mode.Family)}.");
        }

        bool mayLevelOff = mode.Prior is not { Terms.RulesOutInfinity: true } && !(FallsFast(mode.Family, -1) && FallsFast(mode.Family, 1));
        if (mayLevelOff && mode.FlatCoefficients() is [_, ..] flat)
        {
            throw GlmException.Of(
                $"The posterior can be improper: the likelihood of the {mode.Family} levels off or falls only slowly,",
                $"and no normal prior covers {Quoted.List(flat)}.",
                $"Use Prior.Normal, with For to cover an intercept, or Prior.Jeffreys, or another link.");
        }

        if (mode.Likelihood.Model.Dispersion.IsEstimated && FitsExactly(mode))
        {
            throw new GlmException("The posterior is improper: the model fits the data exactly, which leaves nothing to tell the dispersion from 0. Fix the dispersion, or drop terms.");
        }
    }

    /// <summary>
    /// Whether the prior keeps rising with some mean. The tail of a negative binomial likelihood is as heavy as the size is small,
    /// so such a prior makes the posterior improper unless the size is held.
    /// </summary>
    public static bool OutgrowsSmallSizes(Mode mode) =>
        mode.Prior is { PseudoData.RisesWithMean: true } || (mode.Prior is { Terms.ReadsRows: true } && mode.Family.Size == double.PositiveInfinity);

    /// <summary>Whether a row's likelihood meets a wall, or falls faster than any power of η, towards the upper (+1) or lower (−1) end of η.</summary>
    private static bool FallsFast(Family family, int direction)
    {
        (MeanFunction function, VarianceFunction variance, LinkKind link) = (family.MeanFunction, family.VarianceFunction, family.Link.Kind);
        if (link == LinkKind.Canonical || double.IsFinite(direction > 0 ? function.PredictorRange.Upper : function.PredictorRange.Lower))
        {
            return true;
        }

        double limit = function.Limit(direction);
        bool levelsOff = (limit > variance.MeanRange.Lower && limit < variance.MeanRange.Upper) || family.Link.Gamma != 0 || (double.IsInfinity(limit) && variance.Power > 2);
        bool fallsAsPowerOfMean = double.IsInfinity(limit)
            ? variance.Shape is VarianceShape.Normal or VarianceShape.Poisson or VarianceShape.Power
            : variance.Shape is VarianceShape.Gamma or VarianceShape.Power;

        // Otherwise the log-likelihood falls as the log of the mean does, and the link decides.
        return !levelsOff && (fallsAsPowerOfMean || link is LinkKind.Log or LinkKind.Logit or LinkKind.Probit or LinkKind.CLogLog or LinkKind.Whittemore);
    }

    private static bool FitsExactly(Mode mode)
    {
        (double[][] totals, double[] weights) = mode.Likelihood.Data.Responses;
        double scale = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double response = totals[0][i] / weights[i], variance = mode.Family.VarianceFunction.At(response);
            scale += variance > 0 ? totals[0][i] * response / variance : 0;
        }

        return mode.Solution.Deviance <= Exact * Exact * scale;
    }
}
