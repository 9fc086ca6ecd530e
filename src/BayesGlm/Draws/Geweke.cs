namespace BayesGlm.Draws;

/// <summary>Geweke's (1992) comparison of the first tenth of a chain with its last half, as in R's coda.</summary>
internal static class Geweke
{
    private const int ShortestChain = 20;

    /// <summary>About standard normal if the chain is stationary; NaN if constant, not finite or too short.</summary>
    public static double Z(ReadOnlySpan<double> chain)
    {
        int n = chain.Length;
        if (n < ShortestChain || !ChainDiagnostics.Varies(chain))
        {
            return double.NaN;
        }

        (double earlyMean, double earlyVariance) = MeanAndItsVariance(chain[..(int)Math.Ceiling(1 + 0.1 * (n - 1))]);
        (double lateMean, double lateVariance) = MeanAndItsVariance(chain[((int)(n - 0.5 * (n - 1)) - 1)..]);
        return (earlyMean - lateMean) / Math.Sqrt(earlyVariance + lateVariance);
    }

    private static (double Mean, double Variance) MeanAndItsVariance(ReadOnlySpan<double> window)
    {
        double mean = Vectors.Sum(window) / window.Length;
        var centred = new double[window.Length];
        TensorPrimitives.Subtract(window, mean, centred);
        return (mean, ChainDiagnostics.Varies(window) ? SpectrumAtZero(centred) / window.Length : 0);
    }

    /// <summary>
    /// Fits autoregressions of rising order by the Levinson-Durbin recursion, and takes the one with the least AIC.
    /// </summary>
    private static double SpectrumAtZero(double[] centred)
    {
        int n = centred.Length;
        int highestOrder = Math.Min(n - 1, (int)(10 * Math.Log10(n)));
        double[] autocovariances =
            [.. Enumerable.Range(0, highestOrder + 1).Select(lag => ChainDiagnostics.Autocovariance(centred, lag))];
        double[] coefficients = [];
        double innovation = autocovariances[0], leastAic = double.PositiveInfinity, spectrum = double.NaN;
        for (int order = 0; order <= highestOrder; order++)
        {
            if (order > 0)
            {
                double[] previous = coefficients;
                double predicted = previous.Select((a, j) => a * autocovariances[order - 1 - j]).Sum();
                double partial = (autocovariances[order] - predicted) / innovation;
                coefficients = [.. previous.Select((a, j) => a - partial * previous[^(j + 1)]), partial];
                innovation *= 1 - partial * partial;
            }

            double aic = n * Math.Log(innovation) + 2 * order;
            if (aic < leastAic)
            {
                leastAic = aic;
                spectrum = innovation * n / (n - order - 1) / Math.Pow(1 - coefficients.Sum(), 2);
            }
        }

        return spectrum;
    }
}
