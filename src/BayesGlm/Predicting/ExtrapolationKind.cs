namespace BayesGlm;

/// <summary>How a value lies outside what a model was fitted to.</summary>
public enum ExtrapolationKind
{
    /// <summary>A number below all those of the fitted rows.</summary>
    BelowRange,

    /// <summary>A number above all those of the fitted rows.</summary>
    AboveRange,

    /// <summary>A level, a band or a group that no fitted row had.</summary>
    NewLevel,

    /// <summary>A level with no coefficient of its own, which <c>lump</c> puts with the rare or unseen ones.</summary>
    LumpedLevel,
}
