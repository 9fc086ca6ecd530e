using BayesGlm.Families;
using BayesGlm.Numerics;

namespace BayesGlm.Priors;

/// <summary>Finds κ and λ from what a person can state about a mean (Eaves and Chang, 1992, section 3).</summary>
internal static class Elicitation
{
    /// <summary>A solution must reproduce what was stated to this relative accuracy.</summary>
    private const double Accuracy = 1e-6;

    public static ConjugateParameters FromParameters(ConjugateForm form, double kappa, double lambda) =>
        form.Margin(new(kappa, lambda)) >= 0
            ? new(kappa, lambda)
            : throw GlmException.Of(
                $"The parameters kappa = {kappa} and lambda = {lambda} give neither a distribution of the mean nor a limit of such. Take lambda > 0 and kappa/lambda within {form.Range}.");

    public static ConjugateParameters FromSize(ConjugateForm form, double mean, double size) =>
        form.Range.Contains(mean) && (form.Variance.AllowsEnds || mean != form.Variance.Origin)
            ? ConjugateParameters.FromMean(mean, size)
            : throw GlmException.Of($"The mean {mean} lies outside the family's range {form.Range}. State the mean for one trial or one unit of exposure.");

    /// <summary>The variance of the mean is v(m)/(λ − t).</summary>
    public static ConjugateParameters FromVariance(ConjugateForm form, double mean, double variance)
    {
        double atMean = form.Variance.At(Inside(form, mean, "mean")), size = form.Variance.T + atMean / variance;
        if (size <= 0)
        {
            double widest = Math.Sqrt(-atMean / form.Variance.T);
            throw GlmException.Of($"A mean of {mean} within {form.Range} must have a standard deviation below {widest:G6}. State a smaller one.");
        }

        return double.IsFinite(size) ? ConjugateParameters.FromMean(mean, size) : throw OutOfReach();
    }

    /// <summary>For each concentration one location fits the lower limit; the concentration is then chosen to fit the upper.</summary>
    public static ConjugateParameters FromLimits(ConjugateForm form, double lower, double upper, double tail)
    {
        double low = form.Scale(Inside(form, lower, "lower limit")), high = form.Scale(Inside(form, upper, "upper limit"));
        double centre = (low + high) / 2, spread = (high - low) / (2 * Quantiles.NormalUpper(tail));

        // The start takes y as normal, and carries its spread over to the mean.
        double nudge = Math.Min(spread, 1), deviation = (form.Mean(centre + nudge) - form.Mean(centre - nudge)) / (2 * nudge) * spread;
        double start = Math.Log(form.Variance.At(form.Mean(centre))) - 2 * Math.Log(deviation > 0 ? deviation : upper - lower);

        ConjugateParameters prior = FittingLower(RisingRoot.Find(log => 1 - form.Areas(high, FittingLower(log)).Upper / tail, start, 0.5));
        return Agrees(form.Areas(low, prior).Lower, tail) && Agrees(form.Areas(high, prior).Upper, tail) ? prior : throw OutOfReach();

        ConjugateParameters FittingLower(double logConcentration)
        {
            ConjugateParameters At(double y) => form.Peaked(form.Mean(y), Math.Exp(logConcentration));
            return At(RisingRoot.Find(y => 1 - form.Areas(low, At(y)).Lower / tail, centre, spread));
        }
    }

    /// <summary>The ratio is of odds where the mean has two bounds, of distances from the bound where it has one, and else of the limits.</summary>
    public static ConjugateParameters FromRatio(ConjugateForm form, double mean, double ratio, double tail)
    {
        bool unbounded = form.Variance.Scale == MeanScale.Plain;
        double wanted = Math.Log(ratio), typical = Math.Max(Math.Abs(Inside(form, mean, "mean")), double.Epsilon);
        double start = unbounded ? Math.Log(form.Variance.At(mean)) - 2 * Math.Log(typical) : 0;
        double logSize = RisingRoot.Find(log => 1 - LogRatio(log) / wanted, start, 1);
        return Agrees(LogRatio(logSize), wanted)
            ? ConjugateParameters.FromMean(mean, Math.Exp(logSize))
            : throw GlmException.Of($"No conjugate prior has the mean {mean} and limits in the ratio {ratio}. State a smaller ratio, or the limits themselves with Belief.Between.");

        double LogRatio(double log)
        {
            var prior = ConjugateParameters.FromMean(mean, Math.Exp(log));
            double low = form.Quantile(TailAreas.FromLower(tail), prior), high = form.Quantile(TailAreas.FromUpper(tail), prior);
            if (!unbounded)
            {
                return high - low;
            }

            double quotient = form.Mean(high) / form.Mean(low);
            return quotient <= 0 ? double.PositiveInfinity : Math.Abs(Math.Log(quotient));
        }
    }

    private static double Inside(ConjugateForm form, double value, string name) =>
        value > form.Range.Lower && value < form.Range.Upper
            ? value
            : throw GlmException.Of($"The {name} {value} is not strictly inside the family's range {form.Range}. State it for one trial or one unit of exposure.");

    private static bool Agrees(double found, double wanted) => Math.Abs(found / wanted - 1) < Accuracy;

    private static GlmException OutOfReach() =>
        GlmException.Of($"The conjugate prior that fits it is too narrow or too wide to compute. State a more moderate spread.");
}
