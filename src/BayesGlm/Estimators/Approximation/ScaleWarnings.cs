using BayesGlm.Fitting;

namespace BayesGlm.Estimators.Approximation;

/// <summary>
/// What a posterior on the normal approximation has to warn of: whatever its fit did, and a random scale with two
/// modes.
/// </summary>
internal static class ScaleWarnings
{
    private const double Step = 0.25, Margin = 5;

    public static string[] Of(ScaleModel model)
    {
        string[] split = model.Prior.Shrinkages is null ? [.. WithTwoModes(model)] : [];
        return split.Length == 0 ? model.Likelihood.Warnings :
        [
            .. model.Likelihood.Warnings,
            $"The posterior of {Quoted.List(split)} has a second mode: "
                + "the prior prevails in one, and the estimates in the other. "
                + "Both are weighed, but a mean and SD describe neither. "
                + "The prior depends on the units, so put the coefficients on one scale.",
        ];
    }

    /// <summary>A scale of its own is judged by its coefficient's estimate alone.</summary>
    private static IEnumerable<string> WithTwoModes(ScaleModel model)
    {
        double[] plausible = [.. model.PlausibleLogOdds()];
        if (model.Prior.HasOneScale)
        {
            return HasSecondMode(new ScaleMixture(model).LogDensity, plausible[0] + Math.Log(model.Count))
                ? ["tau"]
                : [];
        }

        double LogDensity(int j, double logOdds)
        {
            double variance = model.Likelihood.Covariance[j, j] + Math.Exp(2 * logOdds);
            double logLikelihood = -(Math.Log(variance) + (Math.Pow(model.Departures[j], 2) / variance)) / 2;
            return ScalePrior.LogHyperprior(logOdds) + logLikelihood;
        }

        return model.Likelihood.Estimates.Names
            .Where((_, j) => HasSecondMode(logOdds => LogDensity(j, logOdds), plausible[j]));
    }

    private static bool HasSecondMode(Func<double, double> logDensity, double plausible)
    {
        double lowest = Math.Min(plausible, 0) - Margin, highest = Math.Max(plausible, 0) + Margin;
        int points = (int)(Math.Min(highest - lowest, 2000) / Step);
        double[] heights = [.. Enumerable.Range(0, points).Select(k => logDensity(lowest + (k * Step)))];
        double floor = heights.Max() - ModeWarnings.NegligibleFall;
        bool IsMode(int k) => heights[k] > floor && heights[k] > heights[k - 1] && heights[k] >= heights[k + 1];
        return Enumerable.Range(1, points - 2).Count(IsMode) > 1;
    }
}
