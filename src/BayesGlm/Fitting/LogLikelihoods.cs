using System.Runtime.CompilerServices;
using BayesGlm.Families;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting;

/// <summary>
/// Full log-likelihoods, as the saturated one less half the scaled deviance, which unlike a sum of densities does not cancel.
/// A weight counts copies of its row, except that a precision weight divides the dispersion or counts a proportion's trials.
/// </summary>
internal static class LogLikelihoods
{
    private static readonly double HalfLogTwoPi = Math.Log(2 * Math.PI) / 2;
    private static readonly double[] SmallPeaks = [0, .. Enumerable.Range(1, 255).Select(count => PeakAbove(count))];

    /// <summary>
    /// Null where the family has no distribution for these responses. With no dispersion given, it is the deviance over the
    /// number of observations, as in R.
    /// </summary>
    public static double? Of(Likelihood likelihood, Family family, double deviance, double? dispersion)
    {
        if (likelihood.Model.IsDesignBased)
        {
            return null;
        }

        if (family.HasUnitDispersion)
        {
            return dispersion != 1 ? null
                : likelihood.Data.Responses.Totals is [var successes, var failures] && Vectors.Dot(successes, failures) == 0 ? -deviance / 2
                : HasWholeCounts(likelihood, family) ? SaturatedCounts(likelihood, family) - (deviance / 2)
                : null;
        }

        double phi = dispersion ?? (deviance / likelihood.ObservationCount);
        return family.Kind is not (FamilyKind.Normal or FamilyKind.Gamma or FamilyKind.InverseGaussian) ? null
            : phi == 0 ? double.PositiveInfinity
            : SaturatedAmounts(likelihood, family, phi) - (deviance / phi / 2);
    }

    /// <summary>The log-likelihood of a count family, continued to counts that are not whole.</summary>
    public static double OfCounts(Mode mode) => SaturatedCounts(mode.Likelihood, mode.Family) - (mode.Solution.Deviance / 2);

    /// <summary>The log-likelihood when every mean is its response, at a known dispersion and continued to counts that are not whole.</summary>
    public static double Saturated(Likelihood likelihood, Family family, double dispersion) =>
        family.HasUnitDispersion ? SaturatedCounts(likelihood, family) : SaturatedAmounts(likelihood, family, dispersion);

    /// <summary>The log of the Poisson probability of a count at that same mean.</summary>
    [MethodImpl(Lanes.Inline)]
    private static double Peak(double count) =>
        double.ConvertToIntegerNative<int>(count) is var whole && whole == count && (uint)whole < SmallPeaks.Length ? SmallPeaks[whole] : PeakAbove(count);

    private static double PeakAbove(double count) => -Special.StirlingError(count) - (Math.Log(count) / 2) - HalfLogTwoPi;

    private static double[]? Copies(Likelihood likelihood, Family family) =>
        family.IsBinomial && !likelihood.HasTrials ? likelihood.Frequencies : likelihood.RowWeights;

    private static bool HasWholeCounts(Likelihood likelihood, Family family)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double[]? copies = Copies(likelihood, family);
        foreach (double[] category in totals)
        {
            for (int i = 0; i < category.Length; i++)
            {
                // A row with one outcome only has a likelihood at any weight.
                double count = copies is null ? category[i] : category[i] / copies[i];
                if (Math.Abs(count - Math.Round(count)) > 1e-7 * (count + 1) && !(totals.Length > 1 && category[i] == weights[i]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static double SaturatedCounts(Likelihood likelihood, Family family)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double[]? copies = Copies(likelihood, family);
        double size = family.Size ?? double.PositiveInfinity, sizePeak = double.IsFinite(size) ? Peak(size) : 0, sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double times = copies?[i] ?? 1, count = copies is null ? totals[0][i] : totals[0][i] / times, row;
            if (totals.Length == 1)
            {
                row = Peak(count) + (double.IsFinite(size) && count > 0 ? sizePeak - Peak(size + count) - Special.Log1p(count / size) : 0);
            }
            else
            {
                row = -Peak(weights[i] / times);
                foreach (double[] category in totals)
                {
                    row += Peak(category[i] / times);
                }
            }

            sum += times * row;
        }

        return sum;
    }

    private static double SaturatedAmounts(Likelihood likelihood, Family family, double dispersion)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double[]? frequencies = likelihood.Frequencies;
        double power = family.Kind switch { FamilyKind.Normal => 0, FamilyKind.Gamma => 2, _ => 3 };
        double sum = 0, precision = double.NaN, constant = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double own = (frequencies is null ? weights[i] : 1) / dispersion;
            if (own != precision)
            {
                (precision, constant) = (own, (Math.Log(own) / 2) - HalfLogTwoPi - (power == 2 ? Special.StirlingError(own) : 0));
            }

            sum += (frequencies?[i] ?? 1) * (constant - (power == 0 ? 0 : power / 2 * Math.Log(totals[0][i] / weights[i])));
        }

        return sum;
    }
}
