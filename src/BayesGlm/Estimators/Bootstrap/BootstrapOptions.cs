using BayesGlm.Draws;

namespace BayesGlm;

/// <summary>How the Bayesian bootstrap is run.</summary>
public sealed class BootstrapOptions
{
    /// <summary>The number of draws, 4,000 by default. A longer run begins with the draws of a shorter one.</summary>
    public int Draws { get; init; } = 4_000;

    /// <summary>
    /// What was sampled, where a row of a binomial or multinomial holds several trials. It must then be given, unless
    /// whole clusters were.
    /// </summary>
    public BootstrapUnit? Unit { get; init; }

    /// <summary>
    /// How the model's clusters, or the top-level groups of its group effects, are reweighted. By default each is
    /// reweighted as a whole. A model with neither takes none.
    /// </summary>
    public ClusterScheme? ClusterScheme { get; init; }

    /// <summary>
    /// The same seed gives the same draws on any number of threads. By default a new one is chosen, which the result
    /// records.
    /// </summary>
    public int? Seed { get; init; }

    /// <summary>The most threads to use. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Is told the share of the draws made so far, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Has the draws made on other machines, and enters them; null to make them here.</summary>
    internal Action<ISharedDraws>? Share { get; init; }

    /// <summary>The same draws, made another way.</summary>
    internal BootstrapOptions RunBy(
        int? seed, int? threads, IProgress<double>? progress, Action<ISharedDraws>? share) => new()
        {
            Draws = Draws,
            Unit = Unit,
            ClusterScheme = ClusterScheme,
            Seed = seed,
            Threads = threads,
            Progress = progress,
            Share = share,
        };

    internal void Check()
    {
        SampleOptions.RequireAtLeast(2, Draws, nameof(Draws));
        if ((Unit is { } unit && !Enum.IsDefined(unit)) || (ClusterScheme is { } scheme && !Enum.IsDefined(scheme)))
        {
            throw new GlmException("Unit and ClusterScheme must each be one of their named values.");
        }
    }
}
