namespace BayesGlm;

/// <summary>What a quantity's sensitivity to the prior and to the likelihood suggests.</summary>
public enum SensitivityDiagnosis
{
    /// <summary>The prior hardly moves it.</summary>
    None,

    /// <summary>Both move it, as they do when they disagree.</summary>
    PriorDataConflict,

    /// <summary>Only the prior moves it: the data say little beside the prior.</summary>
    WeakLikelihood,
}
