namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// How a run spends its threads. In memory they fit different draws. A source serves one pass at a time, so there they
/// share each pass.
/// </summary>
internal sealed class DrawThreads(Likelihood likelihood, Execution execution)
{
    private readonly int inPass = likelihood.Streamed is null ? 1 : execution.Threads;

    public Execution AcrossDraws { get; } = likelihood.Streamed is null ? execution : execution with { Threads = 1 };

    public Execution WithinDraw(CancellationToken cancellation) => new(inPass, cancellation);
}
