namespace BayesGlm.Draws;

/// <summary>Runs a sampler's chains side by side and gathers their draws.</summary>
internal static class MarkovChains
{
    /// <summary>The draws, with no heading yet. The chains themselves watch for cancellation.</summary>
    public static PosteriorState Run(
        string[] names, SampleOptions options, Func<RandomStream, IMarkovChain> createChain)
    {
        const string Remedy = "Lower Draws; Thinning gives long chains with few draws.";
        int seed = RandomStream.SeedOrFresh(options.Seed);
        int length = (options.Draws - 1) / options.Chains + 1;
        double[][] draws = PosteriorState.RoomFor((long)length * options.Chains, names.Length, Remedy);
        bool[] diverged = new bool[length * options.Chains];
        var progress = new ProgressCounter(options.Progress, length * options.Chains);
        Execution.Of(options.Threads, CancellationToken.None).ForEach(options.Chains, (_, index) => RunChain(index));
        return new()
        {
            Heading = [],
            Names = names,
            Draws = draws,
            Chains = options.Chains,
            Seed = seed,
            Divergences = diverged.Count(each => each),
            DivergentDraws = [.. Enumerable.Range(0, diverged.Length).Where(draw => diverged[draw])],
        };

        void RunChain(int index)
        {
            IMarkovChain chain = createChain(new RandomStream(seed, index));
            chain.WarmUp(options.Warmup);
            var parameters = new double[names.Length];
            for (int draw = index * length; draw < (index + 1) * length; draw++)
            {
                for (int step = 0; step < options.Thinning; step++)
                {
                    diverged[draw] |= chain.Advance();
                }

                chain.Read(parameters);
                for (int j = 0; j < parameters.Length; j++)
                {
                    draws[j][draw] = parameters[j];
                }

                progress.Add(1);
            }
        }
    }
}
