namespace BayesGlm;

/// <summary>How a statistic is set among its replicates.</summary>
public sealed class PredictiveCheckOptions
{
    /// <summary>What summaries and plots call the statistic.</summary>
    public string Name { get; init; } = "statistic";

    /// <summary>For a multinomial, the category whose counts the statistic is given. It may be the baseline.</summary>
    public string? Category { get; init; }
}
