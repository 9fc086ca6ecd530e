namespace BayesGlm;

/// <summary>How observed responses are drawn over their replicates.</summary>
public sealed class ReplicatePlotOptions
{
    /// <summary>For counts, the share of the replicates inside each interval; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>For a multinomial, the category whose counts are drawn.</summary>
    public string? Category { get; init; }
}
