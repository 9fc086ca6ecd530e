namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Each row's estimated linear predictor η, and how uncertain it is.</summary>
/// <param name="Predictors">η; NaN where the fit says nothing of it.</param>
/// <param name="Variances">The variance of η.</param>
/// <param name="WithPrecision">Its covariance with log λ; null if that does not count.</param>
/// <param name="WithGamma">Its covariance with γ; null if that does not count.</param>
internal sealed record LinearRows(double[] Predictors, double[] Variances, double[]? WithPrecision, double[]? WithGamma)
{
    public static LinearRows Of(EmpiricalBayesState state, UnitDesign units, Execution execution)
    {
        WorkingDesign design = units.Design;
        double[]? With(double[] covariances, double variance) =>
            state.CoefficientsOnlyCovariance is null && variance > 0
                ? design.Times(covariances.AsSpan(..^2), execution)
                : null;

        double[] covariance = state.CoefficientsOnlyCovariance ?? state.Estimates.Covariance;
        return new(
            units.WhereKnown(design.Times(state.Estimates.Point, execution, units.Offset)),
            design.QuadraticForms(covariance, design.Columns, execution),
            With(state.PrecisionCovariances, state.PrecisionCovariances[^2]),
            With(state.GammaCovariances, state.GammaCovariances[^1]));
    }
}
