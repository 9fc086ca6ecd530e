namespace BayesGlm;

/// <summary>What a posterior needs, beside the rows, to draw new responses.</summary>
public sealed class PredictiveOptions
{
    /// <summary>
    /// For a binomial or multinomial, the column of each new row's trials. The draws are then counts out of those.
    /// </summary>
    public string? Trials { get; init; }

    /// <summary>For a multinomial, the category to count. It may be the baseline.</summary>
    public string? Category { get; init; }
}
