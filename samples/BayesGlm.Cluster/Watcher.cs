namespace BayesGlm.Cluster;

/// <summary>Acts on a report before the fit goes on, where <see cref="Progress{T}"/> would queue it.</summary>
internal sealed class Watcher(Action<SourceProgress> act) : IProgress<SourceProgress>
{
    public void Report(SourceProgress value) => act(value);
}
