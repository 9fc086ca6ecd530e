namespace BayesGlm;

/// <summary>How backward elimination is run.</summary>
public sealed class EliminationOptions
{
    /// <summary>The bootstrap of each step. All steps use one seed, and its progress covers them all.</summary>
    public BootstrapOptions Bootstrap { get; init; } = new();

    /// <summary>The |mean| / SD that a column must exceed to stay. The default is 2.</summary>
    public double Threshold { get; init; } = 2;

    /// <summary>
    /// Whether to drop whole terms, each judged by its strongest column and only once no interaction contains it.
    /// By default single columns are dropped, without regard to hierarchy.
    /// </summary>
    public bool ByTerm { get; init; }
}
