namespace BayesGlm.Priors.Beliefs;

/// <summary>The parameters of the conjugate density exp(κθ − λb(θ)) in the natural parameter θ.</summary>
/// <param name="Kappa">The prior total.</param>
/// <param name="Lambda">The prior weight.</param>
/// <param name="Failures">λ − κ, which a binomial mean near 1 would lose to rounding.</param>
internal readonly record struct ConjugateParameters(double Kappa, double Lambda, double Failures)
{
    public ConjugateParameters(double kappa, double lambda)
        : this(kappa, lambda, lambda - kappa)
    {
    }

    public static ConjugateParameters FromMean(double mean, double size) => new(mean * size, size, (1 - mean) * size);
}
