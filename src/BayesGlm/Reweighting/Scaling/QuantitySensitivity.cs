namespace BayesGlm;

/// <summary>
/// How far the posterior of one quantity moves when the prior or the likelihood is raised to a power: the cumulative
/// Jensen–Shannon distance for each doubling of that power. Both are NaN if some draws are not finite.
/// </summary>
public sealed class QuantitySensitivity
{
    internal QuantitySensitivity(string name, double prior, double likelihood, double threshold)
    {
        (Name, Prior, Likelihood) = (name, prior, likelihood);
        Diagnosis = !(prior >= threshold) ? SensitivityDiagnosis.None
            : likelihood >= threshold ? SensitivityDiagnosis.PriorDataConflict
            : SensitivityDiagnosis.WeakLikelihood;
    }

    /// <summary>The name of the quantity.</summary>
    public string Name { get; }

    /// <summary>Its sensitivity to the prior.</summary>
    public double Prior { get; }

    /// <summary>Its sensitivity to the likelihood, which is high wherever the data are informative.</summary>
    public double Likelihood { get; }

    /// <summary>What the two suggest.</summary>
    public SensitivityDiagnosis Diagnosis { get; }

    internal string Verdict => Diagnosis switch
    {
        SensitivityDiagnosis.PriorDataConflict => "prior-data conflict",
        SensitivityDiagnosis.WeakLikelihood => "weak likelihood",
        _ => "",
    };

    /// <summary>The name, both sensitivities and any diagnosis.</summary>
    public override string ToString() =>
        Invariant($"{TextTable.Clean(Name)}: prior {Prior:F3}, likelihood {Likelihood:F3}")
        + (Verdict is "" ? "" : $", {Verdict}");
}
