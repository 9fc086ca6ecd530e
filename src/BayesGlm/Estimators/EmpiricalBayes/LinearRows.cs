using BayesGlm.Predicting;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Each row's estimated linear predictor η, and how uncertain it is.</summary>
/// <param name="Predictors">η; NaN where the fit says nothing of it.</param>
/// <param name="Variances">The variance of η.</param>
/// <param name="WithPrecision">Its covariance with log λ; null if that does not count.</param>
/// <param name="WithGamma">Its covariance with γ; null if that does not count.</param>
internal sealed record LinearRows(double[] Predictors, double[] Variances, double[]? WithPrecision, double[]? WithGamma)
{
    public static LinearRows Of(EmpiricalBayesState state, WorkingDesign design, double[]? offset, Execution execution)
    {
        double[]? With(double[] covariances, double variance) =>
            state.CoefficientsOnlyCovariance is null && variance > 0
                ? design.Times(covariances.AsSpan(..^2), execution)
                : null;

        double[] covariance = state.CoefficientsOnlyCovariance ?? state.Estimates.Covariance;
        return new(
            design.Times(state.Estimates.Point, execution, offset),
            design.QuadraticForms(covariance, design.Columns, execution),
            With(state.PrecisionCovariances, state.PrecisionCovariances[^2]),
            With(state.GammaCovariances, state.GammaCovariances[^1]));
    }

    public static LinearRows OfNew(EmpiricalBayesState state, PredictionRows rows)
    {
        if (rows.Design.Rows == 0)
        {
            return new([], [], null, null);
        }

        LinearRows linear = Of(state, rows.Design.In(state.Estimates.Basis), rows.Offset, Execution.Default);
        return rows.IsUnknown is { } isUnknown
            ? linear with { Predictors = [.. linear.Predictors.Select((eta, i) => isUnknown[i] ? double.NaN : eta)] }
            : linear;
    }
}
