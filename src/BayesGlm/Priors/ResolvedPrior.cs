using BayesGlm.Design;
using BayesGlm.Rows;

namespace BayesGlm.Priors;

/// <summary>One square of a normal prior, which adds −½ (Coefficients·β − Target)² to the log density.</summary>
/// <param name="Coefficients">A sparse vector over the user's coefficients, in the order of their names.</param>
/// <param name="Target">The value at which the square is 0.</param>
internal sealed record PenaltyRow(Entry[] Coefficients, double Target);

/// <summary>A prior as plain data for one model. With dispersion φ the engine maximises ℓ + Counted + φ × (all the rest).</summary>
/// <param name="Description">How a summary names the prior.</param>
internal sealed record ResolvedPrior(string Description)
{
    /// <summary>Rows of X that the prior appends to the data's, at offset zero.</summary>
    public DesignMatrix? Points { get; init; }

    /// <summary>Totals and weights in units of data weight, for the data's rows and then the points.</summary>
    public RowTotals? Counted { get; init; }

    /// <summary>Totals and weights that state a density, for the data's rows and then the points.</summary>
    public RowTotals? Density { get; init; }

    public PenaltyRow[] Penalty { get; init; } = [];

    public bool IsJeffreys { get; init; }

    /// <summary>Whether the totals and weights state the user's beliefs, and are not a reference prior's.</summary>
    public bool HoldsBeliefs { get; init; }

    /// <summary>Whether it states knowledge, and so has an uncertainty to pass on. Jeffreys' and the reference prior do not.</summary>
    public bool IsInformative => HoldsBeliefs || Penalty.Length > 0;

    /// <summary>Where the prior takes away all of a pattern's weight; null if it never does.</summary>
    public WeightLimit? WeightLimit { get; init; }

    /// <summary>Whether the mode depends on the dispersion.</summary>
    public bool IsDensity => Density is not null || Penalty.Length > 0 || IsJeffreys;

    /// <summary>The data's totals and weights with the prior's, at a dispersion.</summary>
    public RowTotals AddTo(RowTotals data, double dispersion)
    {
        RowTotals totals = Counted is null ? data : data.Plus(Counted);
        return Density is null ? totals : totals.Plus(Density, dispersion);
    }
}
