namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>What is known of one fold.</summary>
/// <param name="Elpd">Its log predictive density given the rest.</param>
/// <param name="Fitted">Its log predictive density given all the data, itself included.</param>
/// <param name="ParetoK">The shape of the tail of its importance ratios.</param>
/// <param name="IntegralError">About how far off the integral over its new levels' effects is.</param>
internal readonly record struct FoldScore(double Elpd, double Fitted, double ParetoK, double IntegralError)
{
    /// <summary>Whether importance sampling has failed, and no refit has taken its place.</summary>
    public bool IsUnreliable { get; init; }

    public bool IsRefitted { get; init; }

    /// <summary>
    /// What went wrong in a refit, as a message that lacks its start: folds with the same one share a warning.
    /// </summary>
    public string? Trouble { get; init; }
}
