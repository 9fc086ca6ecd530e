using BayesGlm.Numerics;

namespace BayesGlm.Sampling;

/// <summary>Runs a sampler's chains side by side and gathers their draws.</summary>
internal static class MarkovChains
{
    /// <summary>The most numbers that a result may hold: 4 GB of them.</summary>
    private const long MostNumbers = 500_000_000;

    /// <summary>The draws, with no heading yet. The chains themselves watch for cancellation.</summary>
    public static PosteriorState Run(string[] names, SampleOptions options, Func<RandomStream, IMarkovChain> createChain)
    {
        if ((long)options.Draws * names.Length > MostNumbers)
        {
            throw GlmException.Of($"{options.Draws} draws of {names.Length} parameters are too many to hold. Lower Draws; Thinning gives long chains with few draws.");
        }

        int seed = RandomStream.SeedOrFresh(options.Seed), length = (options.Draws - 1) / options.Chains + 1, divergences = 0;
        double[][] draws = [.. names.Select(_ => new double[length * options.Chains])];
        var progress = new ProgressCounter(options.Progress, length * options.Chains);
        Execution.Of(options.Threads, CancellationToken.None).ForEach(options.Chains, (_, index) => RunChain(index));
        return new() { Heading = [], Names = names, Draws = draws, Chains = options.Chains, Seed = seed, Divergences = divergences };

        void RunChain(int index)
        {
            IMarkovChain chain = createChain(new RandomStream(seed, index));
            chain.WarmUp(options.Warmup);
            var parameters = new double[names.Length];
            for (int draw = index * length; draw < (index + 1) * length; draw++)
            {
                bool diverged = false;
                for (int step = 0; step < options.Thinning; step++)
                {
                    diverged |= chain.Advance();
                }

                chain.Read(parameters);
                for (int j = 0; j < parameters.Length; j++)
                {
                    draws[j][draw] = parameters[j];
                }

                Interlocked.Add(ref divergences, diverged ? 1 : 0);
                progress.Add(1);
            }
        }
    }
}
