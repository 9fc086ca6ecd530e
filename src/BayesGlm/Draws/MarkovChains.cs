using BayesGlm.Formulas;

namespace BayesGlm.Draws;

/// <summary>Runs a sampler's chains side by side and gathers their draws.</summary>
internal sealed class MarkovChains : ISharedDraws
{
    private readonly SampleOptions options;
    private readonly Func<RandomStream, IMarkovChain> createChain;
    private readonly int length;
    private readonly DrawRecorder recorder;
    private readonly bool[] diverged;
    private readonly ProgressCounter progress;

    private MarkovChains(
        int names, SampleOptions options, Func<RandomStream, IMarkovChain> createChain, GroupEncoding[] groups)
    {
        (this.options, this.createChain) = (options, createChain);
        Seed = RandomStream.SeedOrFresh(options.Seed);
        length = (options.Draws - 1) / options.Chains + 1;
        recorder = new(names, groups, options.Chains, length, options.KeepEffectDraws);
        diverged = new bool[length * options.Chains];
        progress = new(options.Progress, length * options.Chains);
    }

    public int Seed { get; }

    public int Count => options.Chains;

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
        var chains = new MarkovChains(names.Length, options, createChain, groups ?? []);
        if (options.Share is { } share)
        {
            share(chains);
        }
        else
        {
            chains.Run(0, options.Chains);
        }

        bool[] diverged = chains.diverged;
        return chains.recorder.ToState(names, chains.Seed) with
        {
            Chains = options.Chains,
            Divergences = diverged.Count(each => each),
            DivergentDraws = [.. Enumerable.Range(0, diverged.Length).Where(draw => diverged[draw])],
        };
    }

    public DrawShare Make(int first, int count)
    {
        Run(first, count);
        (int from, int to) = (first * length, (first + count) * length);
        return new ChainShare(
            from,
            DrawShare.Cut(recorder.Kept, from, to - from),
            diverged[from..to],
            [.. recorder.Moments.Skip(first).Take(count)]);
    }

    public void Enter(DrawShare share)
    {
        var chains = (ChainShare)share;
        chains.CopyTo(recorder.Kept);
        chains.Diverged.CopyTo(diverged, chains.First);
        chains.Moments.CopyTo(recorder.Moments, chains.Moments is [] ? 0 : chains.First / length);
        progress.Add(chains.Count);
    }

    private void Run(int first, int count) =>
        Execution.Of(options.Threads, CancellationToken.None).ForEach(count, (_, index) => RunChain(first + index));

    private void RunChain(int index)
    {
        IMarkovChain chain = createChain(new RandomStream(Seed, index));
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

    private sealed record ChainShare(
        int First, double[][] Columns, bool[] Diverged, (double[] Means, double[] Squares)[] Moments)
        : DrawShare(First, Columns);
}
