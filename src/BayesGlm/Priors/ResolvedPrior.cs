using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>
/// A prior as plain data for one model: pseudo-data, which join the rows, and terms, which join their sum. With
/// dispersion φ the engine maximises the log-likelihood of the data and the counted pseudo-data, plus φ times all the
/// rest.
/// </summary>
/// <param name="OfCoefficients">How a summary names the prior of the coefficients; null if the user gave none.</param>
internal sealed record ResolvedPrior(string? OfCoefficients)
{
    /// <summary>How a summary names the whole prior.</summary>
    public string? Description =>
        OfCoefficients is null ? null : string.Join("; ", Spreads.Stated().Prepend(OfCoefficients));

    /// <summary>Whether its terms hold those of the formula's smooths.</summary>
    public bool CoversSmooths { get; init; }

    public SpreadPriors Spreads { get; init; } = new();

    public PseudoData? PseudoData { get; init; }

    public PriorTerms Terms { get; init; } = PriorTerms.None;

    /// <summary>
    /// Whether it states knowledge, and so has an uncertainty to pass on. Jeffreys' and the reference prior do not.
    /// </summary>
    public bool IsInformative => PseudoData is { HoldsBeliefs: true } || Terms.WithoutSmooths.Confined.Length > 0;

    /// <summary>Whether the mode depends on the dispersion.</summary>
    public bool IsDensity => PseudoData?.Density is not null || !Terms.IsEmpty || Spreads.ProperResidual is not null;

    /// <summary>The prior given that the marked columns have coefficients of 0.</summary>
    public ResolvedPrior GivenZeros(bool[] omitted) => this with
    {
        PseudoData = PseudoData is null ? null : PseudoData with { Points = PseudoData.Points?.Without(omitted) },
        Terms = Terms.Select(term => term.GivenZeros(omitted)),
    };
}
