namespace BayesGlm;

/// <summary>Which profile-likelihood intervals to find.</summary>
public sealed class ProfileOptions
{
    /// <summary>The probability that each interval covers; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The names of the coefficients; all by default. Each takes several refits.</summary>
    public IReadOnlyList<string>? Coefficients { get; init; }

    /// <summary>The most threads to use; every processor by default. The result does not depend on it.</summary>
    public int? Threads { get; init; }
}
