namespace BayesGlm;

/// <summary>What cross-validation leaves out, and what it does where importance sampling fails.</summary>
public sealed class LeaveOneOutOptions
{
    /// <summary>
    /// A column or a grouping factor, each of whose groups is left out whole. By default single rows are left out.
    /// </summary>
    public string? Groups { get; init; }

    /// <summary>
    /// The most rows or groups for which the model is sampled anew, the worst first. The default is 20.
    /// </summary>
    public int MaxRefits { get; init; } = 20;

    /// <summary>
    /// The chains of each refit. By default they have the number, the length and the seed of the posterior's. Their
    /// threads, progress and choice of what to keep are not used.
    /// </summary>
    public SampleOptions? Refit { get; init; }

    /// <summary>The most threads to use. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Is told the share of the work done, from 0 to 1. Any refits are its second half.</summary>
    public IProgress<double>? Progress { get; init; }
}
