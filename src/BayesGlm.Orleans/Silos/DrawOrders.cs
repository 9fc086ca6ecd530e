using BayesGlm.Draws;
using BayesGlm.Model;

namespace BayesGlm.Silos;

/// <summary>Runs an estimator as the client has, up to where it would make its draws.</summary>
internal abstract record ReadyDraws : Order<bool>
{
    public override int ThreadsOf(int all) => all;

    protected sealed override bool Run(Bench bench, Execution execution)
    {
        void Keep(ISharedDraws draws)
        {
            // What follows the draws is the client's work.
            bench.Draws = draws;
            throw new OperationCanceledException();
        }

        try
        {
            Estimate(Keep, execution);
        }
        catch (OperationCanceledException) when (bench.Draws is not null)
        {
        }

        return true;
    }

    protected abstract void Estimate(Action<ISharedDraws> share, Execution execution);
}

internal sealed record ReadyBootstrap(Likelihood Likelihood, Prior? Prior, BootstrapOptions Options) : ReadyDraws
{
    protected override void Estimate(Action<ISharedDraws> share, Execution execution) =>
        new Glm(Likelihood, Prior).Bootstrap(
            Options.RunBy(Options.Seed, execution.Threads, progress: null, share), execution.Cancellation);
}

internal sealed record ReadyChains(Likelihood Likelihood, Prior? Prior, SampleOptions Options) : ReadyDraws
{
    protected override void Estimate(Action<ISharedDraws> share, Execution execution) =>
        new Glm(Likelihood, Prior).Sample(
            Options.RunBy(Options.Seed, execution.Threads, progress: null, share), execution.Cancellation);
}

/// <summary>Makes a run of bootstrap draws or of chains.</summary>
internal sealed record MakeDraws(int First, int Count) : Order<DrawShare>
{
    public override int ThreadsOf(int all) => all;

    protected override DrawShare Run(Bench bench, Execution execution) => bench.Draws!.Make(First, Count);
}
