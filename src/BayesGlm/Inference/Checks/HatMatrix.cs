using BayesGlm.Design;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace BayesGlm.Inference;

/// <summary>
/// The diagonal of the hat matrix of a fit's own rows, for one observation of each. With Q = x′I⁻¹x and the row's information
/// W = AA′, it is A′QA: a number, or for a multinomial a square over the categories. I includes the curvature of a prior.
/// </summary>
internal sealed class HatMatrix
{
    /// <summary>A leverage this near 1 is 1: the row alone decides its mean.</summary>
    private const double Whole = 1e-10;

    private readonly PredictorCovariance forms;

    /// <summary>The message of a refusal begins with the name of the work.</summary>
    public HatMatrix(GlmFit fit, Dataset data, string work)
    {
        fit.State.RequireCovariance(work);
        Estimates estimates = fit.State.Estimates;
        Rows = ObservedRows.Fitted(fit, data, work);
        InverseInformation = fit.Dispersion > 0
            ? Array.ConvertAll(estimates.ModelCovariance ?? estimates.Covariance, value => value / fit.Dispersion)
            : throw GlmException.Of($"{work} needs residuals, but the model fits the data exactly.");
        Design = Rows.Likelihood.Data.Design.In(estimates.Basis);
        forms = new(Design, InverseInformation, fit.Family.Predictors, Execution.Default);
    }

    public ObservedRows Rows { get; }

    public WorkingDesign Design { get; }

    /// <summary>I⁻¹, at unit dispersion.</summary>
    public double[] InverseInformation { get; }

    private bool IsMultinomial => Rows.Parts.Length > 1;

    /// <summary>The leverage of a row. A multinomial's is a trace, which can reach the number of its predictors.</summary>
    public double Leverage(int row) => IsMultinomial ? Enumerable.Range(0, Rows.Parts.Length).Sum(h => Diagonal(row, h)) : Diagonal(row, 0);

    /// <summary>The share of its variance that a Pearson residual keeps; NaN if it keeps none. A category also loses its share of the fixed total.</summary>
    public double Remaining(int row, int part)
    {
        // A category that separation has made certain has a residual of 0, as a binomial row at its limit has.
        double share = IsMultinomial ? Rows.Parts[part].Means[row] : 0;
        return share == 1 ? 1 : Positive(1 - Diagonal(row, part) - share);
    }

    /// <summary>The scores of one observation, times (1 − leverage) to minus a power. With power 1 they are those it would have, had it been left out.</summary>
    public double[] Scores(int row, double power)
    {
        double copies = Rows.Copies(row);
        if (!IsMultinomial || power == 0)
        {
            double factor = power == 0 ? 1 : Math.Pow(Remaining(row, 0), -power);
            return Array.ConvertAll(IsMultinomial ? Rows.Parts[1..] : Rows.Parts, part => part.Scores[row] / copies * factor);
        }

        // The scores are Ar, r being the Pearson residuals of the categories.
        Matrix<double> root = Matrix<double>.Build.DenseOfColumnArrays(Rows.Parts.Select((_, h) => Root(row, h)));
        Evd<double> hat = (root.Transpose() * Matrix<double>.Build.Dense(root.RowCount, root.RowCount, (k, l) => forms[row, k, l]) * root).Evd(Symmetricity.Symmetric);
        Vector<double> residuals = Vector<double>.Build.DenseOfEnumerable(
            Rows.Parts.Select(part => Math.CopySign(Math.Sqrt(part.Pearsons[row] / copies), part.Scores[row])));
        Vector<double> along = hat.EigenVectors.TransposeThisAndMultiply(residuals).MapIndexed((j, value) => value * Math.Pow(Positive(1 - hat.D[j, j]), -power), Zeros.Include);
        return (root * (hat.EigenVectors * along)).ToArray();
    }

    /// <summary>The one-step change in the coefficients when one observation is left out, squared in their own metric, over their number.</summary>
    public double CooksDistance(int row) => forms.VarianceOf(row, Scores(row, 1)) / (Rows.Fit.Dispersion * Math.Max(Rows.Fit.Rank, 1));

    private static double Positive(double share) => share > Whole ? share : double.NaN;

    private double Diagonal(int row, int part) =>
        IsMultinomial ? forms.VarianceOf(row, Root(row, part)) : Math.Clamp(Rows.Parts[0].Information[row] / Rows.Copies(row) * forms[row, 0, 0], 0, 1);

    /// <summary>The column of A for one category.</summary>
    private double[] Root(int row, int category)
    {
        double[] column = Predictions.LogProbabilitySlopes(Array.ConvertAll(Rows.Parts, part => part.Means[row]), category);
        Vectors.Scale(column, Math.Sqrt(Rows.Parts[category].Information[row] / Rows.Copies(row)));
        return column;
    }
}
