namespace BayesGlm.Families;

/// <summary>A parameter of a distribution, beside its mean, with a linear predictor of its own.</summary>
/// <param name="Name">What it models. The names of its coefficients begin with this.</param>
/// <param name="Formula">Its terms, as in "~ x".</param>
internal sealed record FamilyPart(string Name, string Formula = FamilyPart.Constant)
{
    public const string Constant = "~ 1";

    /// <summary>Whether its predictor is a logit. Otherwise it is a log.</summary>
    public bool IsProbability { get; init; }

    /// <summary>The power of it to which the dispersion is proportional; 0 if it is no dispersion.</summary>
    public double DispersionPower { get; init; }

    /// <summary>
    /// What it means for the predictor to reach −∞, if the distribution is still an ordinary one there; else null.
    /// </summary>
    public string? AtLowerEnd { get; init; }

    /// <summary>The same for +∞.</summary>
    public string? AtUpperEnd { get; init; }

    /// <summary>
    /// The predictor below which the density gathers into spikes, and what that means, with a remedy; null if none.
    /// </summary>
    public (double Below, string Meaning)? Spikes { get; init; }

    /// <summary>A plausible predictor before any data are seen, unless it is a dispersion's, which has units.</summary>
    public double Usual { get; init; }

    /// <summary>Whether the likelihood levels off as it runs away, so that a flat prior gives no posterior.</summary>
    public bool LevelsOff => (AtLowerEnd ?? AtUpperEnd) is not null;

    /// <summary>The size of a negative binomial.</summary>
    public static FamilyPart Size(string? formula) => new("size", formula ?? Constant)
    {
        Usual = 1,
        AtUpperEnd = "the counts vary no more than Poisson ones",
    };

    /// <summary>What it means for the predictor to run off at this speed; null if that is no ordinary limit.</summary>
    public string? AtEnd(double speed) => speed < 0 ? AtLowerEnd : AtUpperEnd;
}
