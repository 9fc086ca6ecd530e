using BayesGlm.Predicting;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// Shrinks multinomial units. Under a Dirichlet distribution one category's probability has a beta distribution of the
/// same precision, so each category is shrunk as a binomial against the rest.
/// </summary>
internal sealed class CategoryShrinker(EmpiricalBayesState state, Execution execution)
{
    private readonly Family family = state.Model.Family;

    /// <summary>The results for all the categories of one unit, then those of the next.</summary>
    public UnitResult[] Shrink(MarginalRows rows, UnitDesign units, RowSelection selection)
    {
        LinearRows[] logits = LogitsOf(units);
        var results = new UnitResult[checked(selection.Count * logits.Length)];
        for (int category = 0; category < logits.Length; category++)
        {
            MarginalRows binomial = rows.AgainstRest(category);
            UnitResult[] shrunk = new KassSteffey(state).Shrink(binomial, logits[category], selection, execution);
            for (int row = 0; row < shrunk.Length; row++)
            {
                results[(row * logits.Length) + category] = shrunk[row];
            }
        }

        return results;
    }

    /// <summary>Each category's log odds against the rest, with their errors by the delta method.</summary>
    private LinearRows[] LogitsOf(UnitDesign units)
    {
        int count = units.Design.Rows, predictors = family.Predictors;
        double[][] linear = [new double[count], .. Products(units.Design, state.Estimates.Point)];
        double[][]? withPrecision = state.CoefficientsOnlyCovariance is null && state.PrecisionCovariances[^2] > 0
            ? Products(units.Design, state.PrecisionCovariances)
            : null;
        double[] covariance = state.CoefficientsOnlyCovariance ?? state.Estimates.Covariance;
        return [.. linear.Select((_, category) => Of(family.Means.LinkOf(category, linear)))];

        LinearRows Of(RowQuantity logit)
        {
            double[] variances = new double[count];
            double[]? covariances = withPrecision is null ? null : new double[count];
            PredictorCovariance.ForEachRow(units.Design, covariance, predictors, execution, (_, row, ofPredictors) =>
            {
                Span<double> slopes = stackalloc double[predictors];
                logit.WriteSlopes(row, slopes);
                variances[row] = PredictorCovariance.VarianceOf(slopes, ofPredictors);
                for (int k = 0; k < withPrecision?.Length; k++)
                {
                    covariances![row] += slopes[k] * withPrecision[k][row];
                }
            });
            return new(units.WhereKnown(logit.Values), variances, covariances, WithGamma: null);
        }
    }

    /// <summary>X times each predictor's part of a vector.</summary>
    private double[][] Products(WorkingDesign design, double[] vector) =>
        [.. Enumerable.Range(0, family.Predictors)
            .Select(k => design.Times(vector.AsSpan(k * design.Columns, design.Columns), execution))];
}
