using BayesGlm.Design;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>The covariance of each row's linear predictors, x′Σx for each pair of them.</summary>
internal sealed class PredictorCovariance
{
    private readonly double[][][] forms;

    /// <summary>From the rows in working columns, and a covariance of the working coefficients.</summary>
    public PredictorCovariance(WorkingDesign design, double[] covariance, int predictors, Execution execution)
    {
        int size = predictors * design.Columns;
        forms = [.. Enumerable.Range(0, predictors).Select(k => Enumerable.Range(0, k + 1)
            .Select(l => design.Rows == 0 ? [] : design.QuadraticForms(covariance.AsSpan(((k * size) + l) * design.Columns), size, execution))
            .ToArray())];
    }

    public double this[int row, int k, int l] => forms[Math.Max(k, l)][Math.Min(k, l)][row];

    /// <summary>The variance of a combination of one row's predictors.</summary>
    public double VarianceOf(int row, ReadOnlySpan<double> combination)
    {
        double variance = 0;
        for (int k = 0; k < forms.Length; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                variance += (k == l ? 1 : 2) * combination[k] * combination[l] * forms[k][l][row];
            }
        }

        return Math.Max(variance, 0);
    }
}
