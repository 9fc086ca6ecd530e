namespace BayesGlm.Predicting;

/// <summary>New rows, ready for any coefficients.</summary>
/// <param name="Design">One row for each input row.</param>
/// <param name="Offset">The offsets and the log of the exposure.</param>
/// <param name="IsUnknown">
/// The rows that lack a value, or whose mean the fitted rows say nothing about; null if there are none.
/// </param>
internal sealed record PredictionRows(DesignMatrix Design, double[]? Offset, bool[]? IsUnknown)
{
    /// <summary>The rows' group effects, which are part of the offset; null if the model has none.</summary>
    public GroupRows? Groups { get; init; }

    /// <summary>
    /// Without offsets, the mean is per unit of exposure. An ignored row may hold anything, and its mean is unknown.
    /// </summary>
    public static PredictionRows Of(
        ModelSpecification model, Entry[][] dependencies, Dataset rows,
        bool includeOffsets = true, bool[]? ignored = null, Basis? basis = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var (design, offset, isUnknown) = model.Encoding.Encode(rows, includeOffsets, ignored);
        double[]? exposure = RowAmounts.Read(rows, includeOffsets ? model.Exposure : null, "exposure")?.Values;
        return Of(dependencies, design, RowAmounts.AddExposure(offset, exposure), isUnknown, basis);
    }

    /// <summary>From rows that are encoded already.</summary>
    public static PredictionRows Of(
        Entry[][] dependencies, DesignMatrix design, double[]? offset, bool[]? isUnknown, Basis? basis = null)
    {
        var broken = dependencies.Length == 0 ? [] : new Estimability(dependencies, design, basis).BrokenRows(design);
        foreach (int row in broken)
        {
            (isUnknown ??= new bool[design.Rows])[row] = true;
        }

        return new(design, offset, isUnknown);
    }

    /// <summary>The same rows with the effects of their groups, if there are any.</summary>
    public PredictionRows With(GroupFactor[] factors, GroupEstimates? effects)
    {
        GroupRows? groups = factors is [] ? null : new(factors, effects!);
        return groups is null ? this : this with { Offset = groups.AddTo(Offset), Groups = groups };
    }
}
