using BayesGlm.Predicting;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Reads units as a fit read its own, and combines each with the fitted prior.</summary>
internal sealed class Shrinker(EmpiricalBayesState state)
{
    private readonly ModelSpecification model = state.Model;

    /// <summary>Units that were not in the fit, with their responses.</summary>
    public ShrunkRows Shrink(Dataset newUnits)
    {
        ArgumentNullException.ThrowIfNull(newUnits);
        Likelihood likelihood = LikelihoodBuilder.ForRows(model, newUnits);
        var units = Units.Of(likelihood, state.Mixture);
        var rows = PredictionRows.Of(
            state.Estimates.Dependencies, likelihood.Data.Design, units.Offset, isUnknown: null, state.Estimates.Basis);
        return Shrink(units.Rows, UnitDesign.Of(rows, state.Estimates.Basis), likelihood.Rows, Execution.Default);
    }

    /// <summary>
    /// Units without responses. Only counts that are shrunk all alike have a prior that depends on a unit's size.
    /// </summary>
    public ShrunkRows Predict(Dataset newUnits)
    {
        ArgumentNullException.ThrowIfNull(newUnits);
        ModelSpecification perExposure = Mixtures.IsPoisson(state.Mixture) ? model with { Exposure = null } : model;
        bool hasOffsets = !(state.Mixture == Mixture.PoissonByExposure && Mixtures.HasBareOffset(model));
        var rows = PredictionRows.Of(
            perExposure, state.Estimates.Dependencies, newUnits, hasOffsets, basis: state.Estimates.Basis);
        double[] sizes = [.. Enumerable.Repeat(1.0, rows.Design.Rows)];
        if (state.Mixture == Mixture.PoissonAllAlike)
        {
            string? weightColumn = model.Weights?.Kind == WeightKind.Precision ? model.Weights.Column : null;
            double[]? exposure = RowAmounts.Read(newUnits, model.Exposure, "exposure")?.Values;
            double[]? weights = RowAmounts.Read(newUnits, weightColumn, "weight")?.Values;
            for (int i = 0; i < sizes.Length; i++)
            {
                double size = (exposure?[i] ?? 1) * (weights?[i] ?? 1);
                sizes[i] = size > 0 ? size : double.NaN;
            }
        }

        var withoutData = new MarginalRows(state.Mixture, Totals: [], sizes, Copies: null)
        {
            Exposure = state.Mixture == Mixture.NegativeBinomial
                ? RowAmounts.Read(newUnits, model.Exposure, "exposure")?.Values
                : null,
        };
        var everyRow = new RowSelection(null, [], sizes.Length);
        return Shrink(withoutData, UnitDesign.Of(rows, state.Estimates.Basis), everyRow, Execution.Default);
    }

    /// <summary>
    /// Rows without totals have no data. Their predictors depend on the estimates, which differ between the values of
    /// λ.
    /// </summary>
    public ShrunkRows Shrink(MarginalRows rows, UnitDesign units, RowSelection selection, Execution execution)
    {
        UnitResult[] Given(EmpiricalBayesState fit) => selection.Count == 0 ? []
            : fit.Mixture == Mixture.Multinomial ? new CategoryShrinker(fit, execution).Shrink(rows, units, selection)
            : new KassSteffey(fit).Shrink(rows, LinearRows.Of(fit, units, execution), selection, execution);

        return state.IsIntegrated ? NodeAverage.Of(state, Given) : new(Given(state));
    }
}
