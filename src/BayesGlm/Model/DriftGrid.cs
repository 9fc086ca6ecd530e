namespace BayesGlm.Model;

/// <summary>
/// Drifts as whole multiples, in 16 bits, of a step for each coefficient. They are most of a large fit's file, and
/// only the errors of predictions rest on them. The fit itself is rounded, so that saving loses nothing.
/// </summary>
internal static class DriftGrid
{
    /// <summary>Fewer take about half a megabyte as they are.</summary>
    private const int LeastRounded = 100_000;

    /// <summary>The most, as a share of itself, by which rounding may move a standard error.</summary>
    private const double Tolerance = 1e-3;

    private const int Bits = 15;

    /// <summary>The drifts on their grid if there are many and no error can suffer; otherwise as they are.</summary>
    /// <param name="drifts">Those of a factor with one effect.</param>
    /// <param name="covariance">That of the working coefficients.</param>
    /// <param name="leastError">A floor under the error of any predictor that holds the effect once.</param>
    public static float[] Rounded(float[] drifts, double[] covariance, double leastError)
    {
        if (drifts.Length < LeastRounded)
        {
            return drifts;
        }

        // By the triangle inequality, a step in each drift moves an error by at most this.
        int count = (int)Math.Sqrt(covariance.Length);
        double[] steps = Steps(drifts, count);
        double harm = steps.Select((step, c) => step * Math.Sqrt(covariance[c * (count + 1)])).Sum();
        return harm <= Tolerance * leastError ? Drifts(Multiples(drifts, steps), steps) : drifts;
    }

    /// <summary>The multiples and steps that give exactly these drifts; null if they lie on no grid.</summary>
    public static (short[] Multiples, double[] Steps)? Of(float[] drifts, int coefficients)
    {
        if (drifts.Length < LeastRounded)
        {
            return null;
        }

        double[] steps = Steps(drifts, coefficients);
        short[] multiples = Multiples(drifts, steps);
        return Drifts(multiples, steps).AsSpan().SequenceEqual(drifts) ? (multiples, steps) : null;
    }

    public static float[] Drifts(short[] multiples, double[] steps)
    {
        float[] drifts = new float[multiples.Length];
        for (int i = 0; i < drifts.Length; i++)
        {
            drifts[i] = (float)(multiples[i] * steps[i % steps.Length]);
        }

        return drifts;
    }

    /// <summary>Powers of two, so that the multiples are exact and rounded drifts give the same steps again.</summary>
    private static double[] Steps(float[] drifts, int count)
    {
        double[] largest = new double[count];
        for (int i = 0; i < drifts.Length; i++)
        {
            largest[i % count] = Math.Max(largest[i % count], Math.Abs(drifts[i]));
        }

        return Array.ConvertAll(largest, size =>
            size > 0 && double.IsFinite(size) ? Math.ScaleB(1, Math.ILogB(size) + 1 - Bits) : size);
    }

    private static short[] Multiples(float[] drifts, double[] steps)
    {
        short[] multiples = new short[drifts.Length];
        for (int i = 0; i < drifts.Length; i++)
        {
            double multiple = drifts[i] == 0 ? 0 : Math.Round(drifts[i] / steps[i % steps.Length]);
            multiples[i] = (short)Math.Clamp(multiple, -short.MaxValue, short.MaxValue);
        }

        return multiples;
    }
}
