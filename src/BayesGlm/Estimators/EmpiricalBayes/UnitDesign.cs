using BayesGlm.Predicting;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>What the regression reads of some units.</summary>
/// <param name="Design">Their rows, in the fit's working columns.</param>
/// <param name="Offset">What is added to Xβ.</param>
/// <param name="IsUnknown">The rows that the fit says nothing of; null if there are none.</param>
internal sealed record UnitDesign(WorkingDesign Design, double[]? Offset, bool[]? IsUnknown = null)
{
    public static UnitDesign Of(PredictionRows rows, Basis basis) => new(
        rows.Design.Rows == 0 ? WorkingDesign.Empty(0) : rows.Design.In(basis), rows.Offset, rows.IsUnknown);

    /// <summary>A value for each row, with NaN for those that the fit says nothing of.</summary>
    public double[] WhereKnown(double[] values) =>
        IsUnknown is null ? values : [.. values.Select((value, i) => IsUnknown[i] ? double.NaN : value)];
}
