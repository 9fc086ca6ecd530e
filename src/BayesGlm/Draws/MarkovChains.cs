using BayesGlm.Formulas;

namespace BayesGlm.Draws;

/// <summary>Runs a sampler's chains side by side and gathers their draws.</summary>
internal static class MarkovChains
{
    /// <summary>
    /// The draws, with no heading yet. A chain reads out the named parameters, and then the loadings and effects of any
    /// groups. The chains themselves watch for cancellation.
    /// </summary>
    public static PosteriorState Run(
        string[] names,
        SampleOptions options,
        Func<RandomStream, IMarkovChain> createChain,
        GroupEncoding[]? groups = null)
    {
        int seed = RandomStream.SeedOrFresh(options.Seed);
        int length = (options.Draws - 1) / options.Chains + 1;
        var recorder = new DrawRecorder(names.Length, groups ?? [], options.Chains, length, options.KeepEffectDraws);
        bool[] diverged = new bool[length * options.Chains];
        var progress = new ProgressCounter(options.Progress, length * options.Chains);
        Execution.Of(options.Threads, CancellationToken.None).ForEach(options.Chains, (_, index) => RunChain(index));
        return recorder.ToState(names, seed) with
        {
            Chains = options.Chains,
            Divergences = diverged.Count(each => each),
            DivergentDraws = [.. Enumerable.Range(0, diverged.Length).Where(draw => diverged[draw])],
        };

        void RunChain(int index)
        {
            IMarkovChain chain = createChain(new RandomStream(seed, index));
            chain.WarmUp(options.Warmup);
            double[] values = new double[recorder.Size];
            for (int draw = index * length; draw < (index + 1) * length; draw++)
            {
                for (int step = 0; step < options.Thinning; step++)
                {
                    diverged[draw] |= chain.Advance();
                }

                chain.Read(values);
                recorder.Add(draw, values);
                progress.Add(1);
            }
        }
    }
}
