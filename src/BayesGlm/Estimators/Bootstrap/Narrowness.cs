using BayesGlm.Fitting;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The bootstrap knows only the variation that the data show. These checks find where that would leave it too sure.
/// </summary>
internal static class Narrowness
{
    /// <summary>Draws with under this share of the model's variance, a tenth of its SD, call for a warning.</summary>
    private const double LeastVarianceShare = 0.01;

    /// <summary>With this many draws beyond the coefficients, chance all but never gives so small a share.</summary>
    private const int SpareDraws = 20;

    /// <summary>The draws that are looked at, unless there are very many coefficients.</summary>
    private const int EnoughDraws = 200;

    /// <summary>
    /// The mode from which draws start. It throws where reweighting the data could not show how little they say.
    /// </summary>
    public static Mode FindMode(Likelihood likelihood, Prior? prior, Execution execution)
    {
        const string Remedy = "No reweighting undoes that, so the bootstrap would give falsely narrow intervals "
            + "even under a prior. Use Sample with a prior such as Prior.Normal.";
        RequireLabels(likelihood, likelihood.Model.Clusters, "cluster", execution);
        RequireLabels(likelihood, likelihood.Model.Strata, "stratum", execution);
        Mode mode = ModeFinder.WithoutGroups(likelihood, prior, execution).Require(new(), Remedy);
        if (mode.IsOnMergedRows)
        {
            throw SourceChecks.Conjugate();
        }

        if (mode.DataRank == 0)
        {
            throw new GlmException("The model has no coefficients to draw. Add an intercept or a term.");
        }

        if (prior is null)
        {
            return mode;
        }

        Likelihood settled = likelihood with { Model = likelihood.Model with { Family = mode.Family } };
        Mode plain = ModeFinder.WithoutGroups(settled, null, execution);
        if (plain.Solution.Separation is not null)
        {
            plain.Require(new(), Remedy);
        }

        return mode;
    }

    /// <summary>
    /// Compares each coefficient's variance given the earlier ones with the model's, which finds combinations that
    /// hardly move.
    /// </summary>
    /// <param name="mode">The full fit.</param>
    /// <param name="draws">The draws of the user's coefficients.</param>
    /// <param name="holdsClustersFixed">Whether only the variation within clusters was drawn.</param>
    /// <param name="covariance">The model's covariance of the working coefficients, if it is not the mode's.</param>
    public static IEnumerable<string> Warnings(
        Mode mode, double[][] draws, bool holdsClustersFixed, double[]? covariance = null)
    {
        int size = draws.Length;
        int count = Math.Min(draws[0].Length, EnoughDraws + (2 * size));
        if (count < size + SpareDraws)
        {
            yield break;
        }

        double[] working = covariance ?? mode.Solution.Information!.Inverse();
        double dispersion = covariance is null ? mode.Dispersion : 1;
        double[] expected = mode.Solution.Posterior.Basis.CovarianceToUser(working, mode.Family.Predictors);
        double[] products = new double[size];
        double[][] centred = Array.ConvertAll(draws, values => Centred(values[..count]));
        Cholesky ofModel = new(size), ofDraws = new(size);
        List<string> narrow = [];
        string[] names = mode.Likelihood.Model.CoefficientNames();
        for (int j = 0; j < size; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                products[k] = Vectors.Dot(centred[j], centred[k]) / (count - 1);
            }

            double modelled = ofModel.Eliminate(j, expected.AsSpan(j * size)), drawn = ofDraws.Eliminate(j, products);
            bool isKnown = modelled > 1e-10 * expected[(j * size) + j] && Array.TrueForAll(draws[j], double.IsFinite);
            if (isKnown && drawn >= LeastVarianceShare * dispersion * modelled)
            {
                ofModel.Accept(j, modelled);
                ofDraws.Accept(j, drawn);
                continue;
            }

            ofModel.Skip(j);
            ofDraws.Skip(j);
            narrow.AddRange(isKnown ? [names[j]] : []);
        }

        if (narrow.Count > 0)
        {
            string cause = holdsClustersFixed
                ? "ClusterScheme.Within leaves out all variation between clusters, "
                    + "which is right only if these clusters are all there are."
                : "This happens where one unit alone decides a coefficient. Merge rare levels, or use Sample.";
            yield return $"Given the earlier coefficients, the draws of {Quoted.List(narrow)} vary far less "
                + $"than the model implies, so their intervals may be falsely narrow. {cause}";
        }
    }

    /// <summary>The values less their mean; zeros if any is not finite.</summary>
    private static double[] Centred(double[] values)
    {
        double mean = Vectors.Sum(values) / values.Length;
        return Array.ConvertAll(values, value => double.IsFinite(mean) ? value - mean : 0);
    }

    private static void RequireLabels(Likelihood likelihood, string? column, string role, Execution execution)
    {
        if (column is not null && SourceChecks.FirstGap(likelihood, column, execution) is { } row)
        {
            throw GlmException.Of(
                $"The {role} {Quoted.Text(column)} is missing in {row},",
                $"so the bootstrap cannot tell how that row was sampled. Fill it in or remove the row.");
        }
    }
}
