namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>A density to sample, known up to a factor. Each chain has its own, so it may keep work space.</summary>
internal interface ILogDensity
{
    /// <summary>Where Whittemore's link rules out a success, the log-likelihood is not infinite but this low.</summary>
    const double RuledOut = -1e-20 * MeanFunction.InfinityStandIn;

    /// <summary>Whether the density is zero somewhere. A trajectory ending on such a wall has not diverged.</summary>
    bool HasWalls { get; }

    /// <summary>Whether it can be far narrower in some places than in others, so that no one step suits all.</summary>
    bool HasNecks => false;

    /// <summary>The log density, which is −∞ or NaN beyond a wall, and its gradient.</summary>
    double Evaluate(ReadOnlySpan<double> position, Span<double> gradient);

    /// <summary>Turns a position into the parameters that the user sees.</summary>
    void Report(ReadOnlySpan<double> position, Span<double> parameters);
}
