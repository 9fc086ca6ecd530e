using System.Numerics;

namespace BayesGlm.Priors;

/// <summary>
/// The weights ω of Eaves and Chang (1992, 4.2): the chance that a pattern is among d chosen,
/// when each set of d patterns is chosen in proportion to the product of their sizes.
/// </summary>
/// <remarks>
/// Take independent Bernoulli variables with odds in proportion to the sizes, and sum S. Then
/// ω = p P(S without this one = d − 1)/P(S = d), whatever the constant of proportion. Choosing it to centre S on d
/// keeps both probabilities large, so a short Fourier sum finds them where the symmetric polynomials would overflow.
/// </remarks>
internal static class InclusionProbabilities
{
    /// <summary>
    /// Below this p, a pattern enters through a power series in p. Fewer than 64d patterns lie above it.
    /// </summary>
    private const double Rare = 1.0 / 64;

    /// <summary>Each term is at most 2 × <see cref="Rare"/> times the one before.</summary>
    private const int SeriesTerms = 11;

    /// <summary>The weight of each pattern. They sum to the rank, and a pattern of size 0 gets none.</summary>
    public static double[] Of(double[] sizes, int rank)
    {
        double[] weights = new double[sizes.Length];
        int count = sizes.Length - sizes.AsSpan().Count(0);
        if (rank == 0 || count == 0)
        {
            return weights;
        }

        if (count <= rank || sizes.AsSpan().Count(TensorPrimitives.Max<double>(sizes)) == count)
        {
            double share = Math.Min(1, (double)rank / count);
            for (int j = 0; j < sizes.Length; j++)
            {
                weights[j] = sizes[j] > 0 ? share : 0;
            }

            return weights;
        }

        (double tilt, double variance) = Centre(sizes, rank - 0.5);
        Frequency[] spectrum = Spectrum(sizes, tilt, variance, rank);
        double whole = 1 + 2 * spectrum.Sum(frequency => frequency.Value.Real);
        double[] series = [.. Enumerable.Range(0, SeriesTerms).Select(k => SeriesCoefficient(spectrum, k))];
        for (int j = 0; j < sizes.Length; j++)
        {
            double odds = sizes[j] * tilt, q = 1 / (1 + odds), p = odds * q;
            double without = p < Rare ? MathNet.Numerics.Polynomial.Evaluate(p, series) : Without(spectrum, p, q);
            weights[j] = Math.Min(1, p * without / whole);
        }

        return weights;
    }

    /// <summary>
    /// The constant that gives S about the wanted mean. The mean is concave in it, so Newton's steps rise to the root.
    /// </summary>
    private static (double Tilt, double Variance) Centre(double[] sizes, double wanted)
    {
        double tilt = wanted / TensorPrimitives.Sum<double>(sizes);
        while (true)
        {
            double mean = 0, variance = 0;
            foreach (double size in sizes)
            {
                double odds = size * tilt, q = 1 / (1 + odds);
                mean += odds * q;
                variance += odds * q * q;
            }

            if (!(wanted - mean > 0.25))
            {
                return (tilt, variance);
            }

            tilt *= 1 + (wanted - mean) / variance;
        }
    }

    /// <summary>
    /// The characteristic function of S − d at the positive Fourier frequencies, for as long as it matters.
    /// </summary>
    private static Frequency[] Spectrum(double[] sizes, double tilt, double variance, int rank)
    {
        List<(double P, double Q)> common = [];
        double[] rarePowerSums = new double[SeriesTerms];
        foreach (double size in sizes)
        {
            double odds = size * tilt, q = 1 / (1 + odds), p = odds * q;
            if (p >= Rare)
            {
                common.Add((p, q));
                continue;
            }

            double power = p;
            for (int k = 0; k < SeriesTerms && power > 1e-18 * p; k++, power *= p)
            {
                rarePowerSums[k] += power;
            }
        }

        // By Bernstein's inequality S is this far from d with a chance below 1e-19. An odd period keeps q + p e^(ia)
        // from 0.
        int period = 2 * (int)Math.Ceiling(5 * Math.Sqrt(variance) + 16) + 1;
        return [.. Enumerable.Range(1, period / 2)
            .Select(l => At(Math.Tau * l / period))
            .TakeWhile(frequency => frequency.Value.Magnitude > 1e-20)];

        Frequency At(double angle)
        {
            Complex turn = Complex.FromPolarCoordinates(1, angle), log = new(0, -rank * angle), power = -1;
            double chordSquared = Math.Pow(2 * Math.Sin(angle / 2), 2);
            foreach ((double p, double q) in common)
            {
                log += new Complex(Special.Log1p(-p * q * chordSquared) / 2, (q + p * turn).Phase);
            }

            for (int k = 0; k < SeriesTerms; k++)
            {
                power *= 1 - turn;
                log += power * rarePowerSums[k] / (k + 1);
            }

            return new(turn, Complex.Exp(log));
        }
    }

    /// <summary>P(S without one variable = d − 1), times the period.</summary>
    private static double Without(Frequency[] spectrum, double p, double q)
    {
        double sum = 1;
        foreach ((Complex turn, Complex value) in spectrum)
        {
            sum += 2 * (value * turn / (q + p * turn)).Real;
        }

        return sum;
    }

    /// <summary>The coefficient of pᵏ in <see cref="Without"/>.</summary>
    private static double SeriesCoefficient(Frequency[] spectrum, int k)
    {
        double Term(Frequency each) => (each.Value * each.Turn * Complex.Pow(1 - each.Turn, k)).Real;
        return (k == 0 ? 1 : 0) + (2 * spectrum.Sum(Term));
    }

    /// <summary>The characteristic function's value at an angle a, with the turn e^(ia).</summary>
    private readonly record struct Frequency(Complex Turn, Complex Value);
}
