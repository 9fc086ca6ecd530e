namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>All that an empirical Bayes fit knows, as plain data.</summary>
/// <param name="Model">The model, with any estimate of γ in its link.</param>
/// <param name="Estimates">The coefficients of the prior mean.</param>
/// <param name="Mixture">The marginal likelihood.</param>
internal sealed record EmpiricalBayesState(ModelSpecification Model, Estimates Estimates, Mixture Mixture)
{
    public required double PriorPrecision { get; init; }

    public required bool IsPrecisionFixed { get; init; }

    /// <summary>Whether a row rests on the corner of Whittemore's link.</summary>
    public bool IsOnCorner { get; init; }

    /// <summary>
    /// The covariances of log λ with the working coefficients, itself and γ; zeros if λ is fixed or infinite.
    /// </summary>
    public required double[] PrecisionCovariances { get; init; }

    /// <summary>
    /// The covariances of γ with the working coefficients, log λ and itself; zeros if γ is not estimated.
    /// </summary>
    public required double[] GammaCovariances { get; init; }

    /// <summary>
    /// The working coefficients' covariance with λ and γ taken as known, if the rows' variances are to rest on that
    /// alone.
    /// </summary>
    public double[]? CoefficientsOnlyCovariance { get; init; }

    /// <summary>That of a negative binomial size, if it is estimated with the prior; NaN if it is infinite.</summary>
    public double? SizeStandardError { get; init; }

    public required double LogLikelihood { get; init; }

    /// <summary>The likelihood-ratio statistic against the logit, if γ is estimated.</summary>
    public double? LogitStatistic { get; init; }

    public required double ObservationCount { get; init; }

    public int[] DroppedRows { get; init; } = [];

    /// <summary>The quadrature over λ, if the units' results are averaged over it.</summary>
    public PrecisionNode[] Nodes { get; init; } = [];

    public bool IsIntegrated => Nodes.Length > 0;

    public ShrunkRows Rows { get; init; } = new([]);

    public string[] Warnings { get; init; } = [];
}

/// <summary>What is known of some units. A multinomial unit has a result for each category, in their order.</summary>
internal sealed record ShrunkRows(UnitResult[] Results)
{
    /// <summary>For each node of an integrated fit, the distribution of each unit given that λ.</summary>
    public UnitDistribution[][] AtNodes { get; init; } = [];
}

/// <summary>What <see cref="ShrunkUnit"/> tells of one row.</summary>
internal readonly record struct UnitResult(
    int SourceIndex,
    double Observed,
    double PriorMean,
    double Shrinkage,
    double Mean,
    double ConditionalVariance,
    double Variance)
{
    /// <summary>
    /// The weight of the conjugate distribution that has this mean and variance. An integrated fit has one for each
    /// node instead.
    /// </summary>
    public double Size { get; init; }

    /// <summary>See <see cref="UnitDistribution.Complement"/>.</summary>
    public double Complement { get; init; }

    public UnitDistribution Distribution => new(Mean, Size, Complement);

    /// <summary>From a negative binomial unit's count to its rate.</summary>
    public UnitResult Per(double exposure) => this with
    {
        Observed = Observed / exposure,
        PriorMean = PriorMean / exposure,
        Mean = Mean / exposure,
        ConditionalVariance = ConditionalVariance / exposure / exposure,
        Variance = Variance / exposure / exposure,
        Size = Size * exposure,
        Complement = Complement / exposure,
    };
}
