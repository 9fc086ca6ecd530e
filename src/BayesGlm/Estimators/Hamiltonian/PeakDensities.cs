namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>
/// The part of a density that belongs to one of its peaks. The parts add up to the whole everywhere, however rough the
/// peaks are.
/// </summary>
internal sealed class ShareOfDensity(ILogDensity whole, Peak[] peaks, int own) : ILogDensity
{
    private readonly double[] logs = new double[peaks.Length];
    private readonly double[][] slopes = Array.ConvertAll(peaks, peak => new double[peak.Centre.Length]);

    public bool HasWalls => whole.HasWalls;

    public bool HasNecks => whole.HasNecks;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double value = whole.Evaluate(position, gradient);
        for (int k = 0; k < peaks.Length; k++)
        {
            logs[k] = peaks[k].LogApproximation(position, slopes[k]);
        }

        double largest = logs.Max();
        double logTotal = largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
        for (int k = 0; k < peaks.Length; k++)
        {
            Vectors.AddScaled(gradient, (k == own ? 1 : 0) - Math.Exp(logs[k] - logTotal), slopes[k]);
        }

        return value + logs[own] - logTotal;
    }

    public void Report(ReadOnlySpan<double> position, Span<double> parameters) => whole.Report(position, parameters);
}

/// <summary>
/// A density in non-centred coordinates. Coefficients spread as a dispersion grows, which makes a funnel that no one
/// step size suits, so here their distance from the peak's centre is yet to be multiplied by exp(stretch × the last
/// coordinate's).
/// </summary>
internal sealed class NonCentredDensity(ILogDensity centred, Peak peak) : ILogDensity
{
    private readonly double[] stretched = new double[peak.Centre.Length];

    public bool HasWalls => centred.HasWalls;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double logFactor = Stretch(position), factor = Math.Exp(logFactor);
        double value = centred.Evaluate(stretched, gradient);
        int moving = peak.Root.ColumnCount - 1;
        gradient[^1] += moving * peak.Stretch;
        for (int j = 0; j < stretched.Length - 1; j++)
        {
            gradient[^1] += peak.Stretch * gradient[j] * (stretched[j] - peak.Centre[j]);
            gradient[j] *= factor;
        }

        return value + (moving * logFactor);
    }

    public void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        Stretch(position);
        centred.Report(stretched, parameters);
    }

    /// <summary>Writes a position's centred coordinates, and returns the log of the stretching factor.</summary>
    private double Stretch(ReadOnlySpan<double> position)
    {
        double logFactor = peak.Stretch * (position[^1] - peak.Centre[^1]), factor = Math.Exp(logFactor);
        for (int j = 0; j < stretched.Length - 1; j++)
        {
            stretched[j] = peak.Centre[j] + (factor * (position[j] - peak.Centre[j]));
        }

        stretched[^1] = position[^1];
        return logFactor;
    }
}
