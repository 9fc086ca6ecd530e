namespace BayesGlm;

/// <summary>Which intervals for new responses are wanted.</summary>
public sealed class ResponseIntervalOptions
{
    /// <summary>
    /// The probability that an interval holds its response; 0.95 by default. For counts it is at least this.
    /// </summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// For a binomial, the column of each new row's trials. The intervals are for the number of successes.
    /// </summary>
    public string? Trials { get; init; }
}
