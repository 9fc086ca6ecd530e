namespace BayesGlm;

internal enum LinkKind
{
    Identity,
    Log,
    Logit,
    Probit,
    CLogLog,
    Cauchit,
    Inverse,
    InverseSquare,
    Sqrt,
    Canonical,
    Whittemore,
}

/// <summary>The function g that turns the mean μ into the linear predictor η.</summary>
public sealed class Link
{
    internal Link(LinkKind kind, double gamma = 0)
    {
        Kind = kind;
        Gamma = gamma;
    }

    /// <summary>η = μ.</summary>
    public static Link Identity { get; } = new(LinkKind.Identity);

    /// <summary>η = log μ.</summary>
    public static Link Log { get; } = new(LinkKind.Log);

    /// <summary>η = log(μ / (1 − μ)).</summary>
    public static Link Logit { get; } = new(LinkKind.Logit);

    /// <summary>η is the standard normal quantile of μ.</summary>
    public static Link Probit { get; } = new(LinkKind.Probit);

    /// <summary>η = log(−log(1 − μ)).</summary>
    public static Link CLogLog { get; } = new(LinkKind.CLogLog);

    /// <summary>η is the standard Cauchy quantile of μ.</summary>
    public static Link Cauchit { get; } = new(LinkKind.Cauchit);

    /// <summary>η = 1 / μ.</summary>
    public static Link Inverse { get; } = new(LinkKind.Inverse);

    /// <summary>η = 1 / μ², the default of the inverse Gaussian family.</summary>
    public static Link InverseSquare { get; } = new(LinkKind.InverseSquare);

    /// <summary>η = √μ.</summary>
    public static Link Sqrt { get; } = new(LinkKind.Sqrt);

    /// <summary>η is the family's natural parameter θ. For the gamma family that is −1 / μ.</summary>
    public static Link Canonical { get; } = new(LinkKind.Canonical);

    /// <summary>The name, as in a summary.</summary>
    public string Name => Kind switch
    {
        LinkKind.Whittemore => Invariant($"Whittemore({Gamma:G6})"),
        LinkKind.InverseSquare => "1/mu^2",
        _ => Kind.ToString().ToLowerInvariant(),
    };

    internal LinkKind Kind { get; }

    internal double Gamma { get; }

    /// <summary>Whether the mean is η itself.</summary>
    internal bool IsLinear => Kind == LinkKind.Identity;

    /// <summary>Whether an offset multiplies the mean, as the log of an exposure must.</summary>
    internal bool IsMultiplicative => Kind == LinkKind.Log;

    /// <summary>Whether each term multiplies the odds.</summary>
    internal bool MultipliesOdds => Kind == LinkKind.Logit;

    /// <summary>Whether a coefficient is the log of a ratio: of means, odds or hazards.</summary>
    internal bool GivesRatios => Kind is LinkKind.Log or LinkKind.Logit or LinkKind.CLogLog;

    /// <summary>
    /// Whether the mean is so smooth in η that one polynomial follows it to rounding over a unit of η.
    /// </summary>
    internal bool IsSmooth => IsLinear || GivesRatios || Kind == LinkKind.Probit;

    /// <summary>Whether the mean reaches 0 at a finite η, where the likelihood has no derivative.</summary>
    internal bool HasCorner => Gamma > 0;

    /// <summary>exp η at the corner; 0 if there is none.</summary>
    internal double CornerOdds => Math.Max(Gamma, 0);

    /// <summary>Whether it is <see cref="Whittemore"/>'s link at some γ, so that γ can be set free.</summary>
    internal bool CanFreeGamma => Kind is LinkKind.Logit or LinkKind.Whittemore;

    /// <summary>Whittemore's (1983) link, η = log(μ / (1 − μ) + γ). The mean is 0 wherever exp η ≤ γ.</summary>
    /// <param name="gamma">
    /// Zero gives the logit, a negative value a floor under the mean, a positive one a threshold.
    /// </param>
    public static Link Whittemore(double gamma) => double.IsFinite(gamma)
        ? new(LinkKind.Whittemore, gamma)
        : throw GlmException.Of($"The gamma of Whittemore's link must be a finite number, but it is {gamma}.");

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Link other && Kind == other.Kind && Gamma == other.Gamma;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Gamma);
}
