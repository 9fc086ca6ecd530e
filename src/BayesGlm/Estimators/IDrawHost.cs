namespace BayesGlm.Estimators;

/// <summary>Other machines that can make a model's draws. It gives options under which they do.</summary>
internal interface IDrawHost
{
    BootstrapOptions Sharing(
        Likelihood likelihood, Prior? prior, BootstrapOptions options, CancellationToken cancellation);

    SampleOptions Sharing(Likelihood likelihood, Prior? prior, SampleOptions options, CancellationToken cancellation);
}
