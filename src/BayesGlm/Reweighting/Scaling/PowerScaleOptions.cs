namespace BayesGlm;

/// <summary>How power-scaling is run and judged.</summary>
public sealed class PowerScaleOptions
{
    /// <summary>
    /// The least sensitivity that counts in a diagnosis. The default, 0.05, is about that of a normal posterior whose
    /// mean moves by a quarter of its standard deviation when the power doubles.
    /// </summary>
    public double Threshold { get; init; } = 0.05;

    /// <summary>The most threads to use. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Is told the share of the rows read so far, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }
}
