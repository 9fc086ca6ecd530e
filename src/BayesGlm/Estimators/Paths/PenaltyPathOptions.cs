using BayesGlm.Fitting.Maximiser;

namespace BayesGlm;

/// <summary>Which values of λ a path takes, and how it is cross-validated.</summary>
public sealed class PenaltyPathOptions
{
    /// <summary>
    /// The mix of the elastic net: 1 for the lasso, and 0 for ridge. By default it is that of the model's prior, or 1.
    /// </summary>
    public double? Alpha { get; init; }

    /// <summary>The number of values of λ, which are evenly spaced in their logarithm. The default is 100.</summary>
    public int LambdaCount { get; init; } = 100;

    /// <summary>
    /// The last λ over the first, which is the least that leaves every penalised coefficient at 0. The default is 0.01.
    /// </summary>
    public double SmallestRatio { get; init; } = 0.01;

    /// <summary>Values of λ to use in place of those. They are taken from the largest down.</summary>
    public IReadOnlyList<double>? Lambdas { get; init; }

    /// <summary>
    /// The folds of the cross-validation, or 0 for none. The default is 10. A model's clusters are kept whole.
    /// </summary>
    public int Folds { get; init; } = 10;

    /// <summary>The same seed gives the same folds. By default a new one is chosen and recorded.</summary>
    public int? Seed { get; init; }

    /// <summary>The most Newton steps at one λ; 500 by default.</summary>
    public int MaxIterations { get; init; } = StoppingRule.DefaultIterations;

    /// <summary>The most threads to use; every processor by default. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Is told the share of the fits made so far, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    internal void Check()
    {
        SampleOptions.RequireAtLeast(1, LambdaCount, nameof(LambdaCount));
        if (Folds is < 0 or 1)
        {
            throw GlmException.Of($"Folds must be at least 2, or 0 for no cross-validation, but it is {Folds}.");
        }

        if (SmallestRatio is not (> 0 and < 1))
        {
            throw GlmException.Of($"SmallestRatio must lie between 0 and 1, such as 0.001, but it is {SmallestRatio}.");
        }

        if (Lambdas is not null && (Lambdas.Count == 0 || !Lambdas.All(value => value > 0 && double.IsFinite(value))))
        {
            throw GlmException.Of($"Lambdas must hold one or more finite numbers above 0. For a λ of 0, use Fit.");
        }
    }
}
