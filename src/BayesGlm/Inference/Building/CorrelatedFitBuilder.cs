using BayesGlm.Fitting;
using BayesGlm.Fitting.Correlated;
using BayesGlm.Inference.Sandwiches;

namespace BayesGlm.Inference.Building;

/// <summary>The fit under a working correlation, with the robust covariance of Liang and Zeger (1986).</summary>
internal static class CorrelatedFitBuilder
{
    /// <summary>Below this number of clusters, that covariance is noticeably too small.</summary>
    private const int FewClusters = 30;

    public static FitState Fit(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        CorrelatedMode solved = CorrelatedModeFinder.Find(likelihood, prior, options, execution);
        Mode mode = solved.Mode;
        FitState fit = FitBuilder.ModelBased(mode, solved.Warnings, execution) with
        {
            Correlation = solved.Correlation,
            CovarianceName = "none",
        };
        if (mode.Solution.Information is not { } information)
        {
            return fit;
        }

        // Under a prior the data's scores do not add up to 0, so they are centred.
        var survey = new SurveyDesign(likelihood);
        int clusters = survey.Clusters!.Count;
        double[] middle = new double[information.Size * information.Size];
        var products = new ScoreProducts(mode.Solution.Posterior.Whole, [solved.Scores], middle, execution);
        products.AddGroups(survey.Clusters, 1);
        products.AddGroups(survey.Strata, -1.0 / clusters);
        var sandwich =
            new Sandwich(ScoreProducts.Sandwich(middle, information, execution), PriorUncertainty.Of(mode, execution));
        bool hasPrior = sandwich.OfPrior is not null;
        string[] warnings =
        [
            .. OfFewClusters(clusters),
            .. SandwichWarnings.OfDesign(fit, likelihood, survey, clusters - 1, hasPrior, execution),
            .. PriorWeight.Warnings(fit, sandwich.OfPrior, likelihood, execution),
        ];
        return sandwich.ApplyTo(fit, $"robust, from {survey}", survey.FreedomLeftBy(mode.DataRank), warnings);
    }

    private static string[] OfFewClusters(int clusters) => clusters >= FewClusters ? [] :
    [
        Invariant($"With only {clusters} clusters the robust standard errors tend to be too small, ")
            + "and the correlation is imprecise. Group effects, as in (1 | id), ask less of the data.",
    ];
}
