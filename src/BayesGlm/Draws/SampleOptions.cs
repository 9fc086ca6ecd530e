using BayesGlm.Draws;

namespace BayesGlm;

/// <summary>How Markov chains are run. The defaults need no tuning.</summary>
public sealed class SampleOptions
{
    /// <summary>
    /// The draws to keep over all chains, rounded up to a multiple of <see cref="Chains"/>. The default is 4,000.
    /// </summary>
    public int Draws { get; init; } = 4_000;

    /// <summary>The number of independent chains. The default is 4.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>
    /// The iterations that each chain spends on burn-in and tuning before it keeps any. By default the sampler chooses.
    /// </summary>
    public int? Warmup { get; init; }

    /// <summary>The number of iterations for each draw that is kept. The default is 1.</summary>
    public int Thinning { get; init; } = 1;

    /// <summary>
    /// The acceptance rate that a Hamiltonian step is tuned to; 0.9 by default. Raise it if trajectories diverge.
    /// </summary>
    public double TargetAcceptance { get; init; } = 0.9;

    /// <summary>
    /// Whether every draw of every group effect is kept, as by default. If not, each effect keeps only its mean and
    /// standard deviation, and the posterior cannot predict for the levels that it has seen.
    /// </summary>
    public bool KeepEffectDraws { get; init; } = true;

    /// <summary>
    /// The same seed gives the same draws on any number of threads. By default a new one is chosen and recorded.
    /// </summary>
    public int? Seed { get; init; }

    /// <summary>The most threads to use. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Is told the share of the draws made so far, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Has the draws made on other machines, and enters them; null to make them here.</summary>
    internal Action<ISharedDraws>? Share { get; init; }

    /// <summary>The same chains, run another way.</summary>
    internal SampleOptions RunBy(int? seed, int? threads, IProgress<double>? progress, Action<ISharedDraws>? share) =>
        new()
        {
            Draws = Draws,
            Chains = Chains,
            Warmup = Warmup,
            Thinning = Thinning,
            TargetAcceptance = TargetAcceptance,
            KeepEffectDraws = KeepEffectDraws,
            Seed = seed,
            Threads = threads,
            Progress = progress,
            Share = share,
        };

    internal void Check()
    {
        RequireAtLeast(1, Chains, nameof(Chains));
        RequireAtLeast(Chains, Draws, nameof(Draws));
        RequireAtLeast(0, Warmup, nameof(Warmup));
        RequireAtLeast(1, Thinning, nameof(Thinning));
        RequireAtLeast(1, Threads, nameof(Threads));
        if (TargetAcceptance is not (> 0 and < 1))
        {
            throw GlmException.Of(
                $"{nameof(TargetAcceptance)} must lie between 0 and 1, such as 0.95, but it is {TargetAcceptance}.");
        }
    }

    internal static void RequireAtLeast(int least, int? value, string option)
    {
        if (value < least)
        {
            throw GlmException.Of($"{option} must be at least {least}, but it is {value}.");
        }
    }
}
