using static BayesGlm.Families.Densities.CountDensity;

namespace BayesGlm.Families;

/// <summary>Exact random counts and amounts, in a time that does not grow with their size. NaN gives NaN.</summary>
internal static class Variates
{
    /// <summary>From this mean up, Hörmann's hats cover the distributions. Below it a search from 0 is short.</summary>
    private const double LeastForRejection = 10;

    public static double Poisson(this RandomStream random, double mean)
    {
        if (!double.IsFinite(mean))
        {
            return mean;
        }

        return mean < LeastForRejection ? Search(random, Math.Exp(-mean), mean, 0) : LargePoisson(random, mean);
    }

    /// <summary>The successes in whole trials. Their odds keep the digits of a probability near 1.</summary>
    public static double Binomial(this RandomStream random, double trials, double odds)
    {
        if (odds > 1)
        {
            return trials - random.Binomial(trials, 1 / odds);
        }

        double chance = odds / (1 + odds);
        if (double.IsNaN(chance + trials))
        {
            return double.NaN;
        }

        return trials == 1 ? (random.Uniform() < chance ? 1 : 0)
            : trials * chance >= LeastForRejection ? LargeBinomial(random, trials, chance, odds)
            : Search(random, Math.Exp(-trials * Special.Log1p(odds)), trials * odds, odds);
    }

    /// <summary>A gamma amount of a given mean.</summary>
    public static double Gamma(this RandomStream random, double mean, double shape) =>
        !(shape > 0) ? double.NaN
        : double.IsInfinity(mean) || double.IsInfinity(shape) ? mean
        : mean * (random.Gamma(shape) / shape);

    /// <summary>Inversion, where the probability of k + 1 is that of k times (first − k × step) / (k + 1).</summary>
    private static double Search(RandomStream random, double chanceOfNone, double first, double step)
    {
        // Rounding may leave the probabilities short of the uniform number, which is then drawn again.
        while (true)
        {
            double left = random.Uniform();
            for (double count = 0, chance = chanceOfNone; chance > 0; count++)
            {
                left -= chance;
                if (left <= 0)
                {
                    return count;
                }

                chance *= (first - (count * step)) / (count + 1);
            }
        }
    }

    /// <summary>
    /// Transformed rejection with a squeeze: PTRS of Hörmann (1993). With the usual constants, the distribution crosses
    /// the hat and the squeeze by up to 0.6% at some means, so both are moved 1% away from it.
    /// </summary>
    private static double LargePoisson(RandomStream random, double mean)
    {
        double b = 0.931 + (2.53 * Math.Sqrt(mean));
        var hat = new Hat((0.02483 * b) - 0.059, b, mean + 0.43, 0.98 * (0.9277 - (3.6224 / (b - 2))));
        double area = 1.01 * (1.1239 + (1.1328 / (b - 3.4)));
        while (true)
        {
            if (hat.Propose(random, out double count, out double height)
                || (count >= 0 && Math.Log(height * area) <= Peak(count) - Fall(count, Math.Log(mean))))
            {
                return count;
            }
        }
    }

    /// <summary>The same for a chance of at most a half: BTRS of Hörmann (1993).</summary>
    private static double LargeBinomial(RandomStream random, double trials, double chance, double odds)
    {
        double spread = Math.Sqrt(trials * chance * (1 - chance)), b = 1.15 + (2.53 * spread);
        var hat = new Hat((0.0248 * b) - 0.0873 + (0.01 * chance), b, (trials * chance) + 0.5, 0.92 - (4.2 / b));
        double mode = Math.Floor((trials + 1) * chance);
        while (true)
        {
            if (hat.Propose(random, out double count, out double height) || (count >= 0 && count <= trials
                && Math.Log(height * (2.83 + (5.1 / b)) * spread) <= LogChance(count) - LogChance(mode)))
            {
                return count;
            }
        }

        double LogChance(double count) => Peak(count, trials - count) - Fall(count, trials - count, Math.Log(odds));
    }

    /// <summary>The density of (2A / (½ − |u|) + B) u + Centre for a uniform u from −½ to ½.</summary>
    private readonly record struct Hat(double A, double B, double Centre, double Squeeze)
    {
        /// <summary>Draws a point under the hat, and says whether it surely lies under the distribution too.</summary>
        public bool Propose(RandomStream random, out double count, out double height)
        {
            double u = random.Uniform() - 0.5, v = random.Uniform(), margin = 0.5 - Math.Abs(u);
            count = Math.Floor((((2 * A / margin) + B) * u) + Centre);
            height = v / ((A / (margin * margin)) + B);
            return margin >= 0.07 && v <= Squeeze;
        }
    }
}
