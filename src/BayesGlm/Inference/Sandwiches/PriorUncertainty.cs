using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Inference.Checks;
using BayesGlm.Priors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// What an informative prior adds to a sandwich. The truth differs from the prior's centre as the prior says, so the
/// prior's score has the variance φP, where P is its curvature at unit dispersion. With I the whole information, it
/// adds φ I⁻¹PI⁻¹.
/// </summary>
internal static class PriorUncertainty
{
    /// <summary>
    /// A fit's information dates from before its last step, so a share of it below this may be just that step's effect.
    /// </summary>
    private const double LeastShare = 1e-5;

    /// <summary>
    /// With more coefficients, eigenvectors take far longer than the fit, and are found only if a share is negative.
    /// </summary>
    private const int MostDecomposed = 300;

    /// <summary>The covariance to add, in working coefficients; null unless the prior is informative.</summary>
    public static double[]? Of(Mode mode, Execution execution)
    {
        if (mode.Prior is not { IsInformative: true } || mode.Solution.Information is not { } information)
        {
            return null;
        }

        // Rows without their data add nothing, so a sample of them serves. Rows with beliefs are all in memory.
        LogPosterior posterior = mode.Solution.Posterior.OnSample;
        LogPosterior prior = posterior.WithResponses(ProperBeliefs(mode.Prior, posterior));
        Evaluation at = prior.Objective(execution).At(mode.Solution.Point, Derivatives.Fisher);
        double[] covariance = ScoreProducts.Sandwich(at.Curvature.Dense, information, execution);
        Vectors.Scale(covariance, mode.Dispersion);
        return covariance;
    }

    /// <summary>
    /// The same for a fit, which keeps only its prior's description. P is then the whole information less the rows'.
    /// </summary>
    public static double[]? Of(FitState fit, double[] inverse, double[] ofRows, Execution execution)
    {
        if (!AppliesTo(fit))
        {
            return null;
        }

        int size = fit.Estimates.Point.Length;
        double[] remainder = [.. inverse];
        Vectors.AddScaled(remainder, -1, ScoreProducts.Sandwich(ofRows, inverse, size, execution));
        double[] covariance = PositivePart(remainder, inverse, size);
        Vectors.Scale(covariance, fit.Dispersion);
        return covariance;
    }

    public static bool AppliesTo(FitState fit) => AppliesTo(fit.Prior) || fit.Smooths is not [];

    /// <summary>Adds the information of some rows to the lower triangle of a sum.</summary>
    public static void AddInformation(HatMatrix hat, double[] sum, Execution execution)
    {
        GlmFit fit = hat.Rows.Fit;
        if (fit.Family.HasParts)
        {
            IObjective likelihood = new LogPosterior(hat.Posed, fit.Family).Objective(execution);
            Vectors.AddScaled(sum, 1, likelihood.At(fit.State.Estimates.Point, fit.Family.Information).Curvature.Dense);
        }
        else
        {
            new ScoreProducts(hat.Posed, hat.Scores, sum, execution)
                .AddRows((row, k, l) => InformationOf(hat.Rows, row, k, l));
        }
    }

    private static bool AppliesTo(string? description) => description is not null
        && description != Prior.Jeffreys.ToString()
        && !description.StartsWith(Prior.Reference.ToString()!, StringComparison.Ordinal);

    /// <summary>
    /// The beliefs' totals without the data's. A negative weight belongs to an improper belief, and is no variance.
    /// </summary>
    private static RowTotals ProperBeliefs(ResolvedPrior prior, LogPosterior posterior)
    {
        RowTotals beliefs = prior.PseudoData?.At(posterior.Dispersion) ?? posterior.Whole.Observed.Zeros();
        foreach (int row in Enumerable.Range(0, beliefs.Rows).Where(row => beliefs.Weights[row] < 0))
        {
            beliefs.Weights[row] = 0;
            Array.ForEach(beliefs.Totals, totals => totals[row] = 0);
        }

        return beliefs;
    }

    /// <summary>A row's information about two predictors. A multinomial's first category has no predictor.</summary>
    private static double InformationOf(ObservedRows rows, int row, int k, int l)
    {
        if (rows.Parts.Length == 1)
        {
            return rows.Parts[0].Information[row];
        }

        return rows.Parts[k + 1].Information[row] * ((k == l ? 1 : 0) - rows.Parts[l + 1].Means[row]);
    }

    /// <summary>
    /// A part of a covariance, without the directions in which its share of the whole is negative or negligible.
    /// </summary>
    private static double[] PositivePart(double[] part, double[] whole, int size)
    {
        if (size == 0 || (size > MostDecomposed && HasNoNegativeShare(part, whole, size)))
        {
            return part;
        }

        // With whole = LL′, the shares are the eigenvalues of L⁻¹ × part × L⁻ᵀ.
        var factor = new Cholesky(size);
        factor.FactorSkipping(whole, 1e-14);
        InliningScheduler.ServeMathNet();
        Matrix<double> half = Whitened(Matrix<double>.Build.Dense(size, size, part));
        var shares = Whitened(half.Transpose()).Evd(Symmetricity.Symmetric);
        Matrix<double> directions = half.TransposeThisAndMultiply(shares.EigenVectors);
        directions.MapIndexedInplace(
            (_, j, value) => shares.D[j, j] > LeastShare ? value / Math.Sqrt(shares.D[j, j]) : 0);
        return directions.TransposeAndMultiply(directions).ToRowMajorArray();

        Matrix<double> Whitened(Matrix<double> matrix)
        {
            double[][] columns = matrix.ToColumnArrays();
            Array.ForEach(columns, column => factor.SolveLower(column));
            return Matrix<double>.Build.DenseOfColumnArrays(columns);
        }
    }

    private static bool HasNoNegativeShare(double[] part, double[] whole, int size)
    {
        double[] padded = [.. part];
        Vectors.AddScaled(padded, LeastShare, whole);
        return new Cholesky(size).TryFactor(padded);
    }
}
