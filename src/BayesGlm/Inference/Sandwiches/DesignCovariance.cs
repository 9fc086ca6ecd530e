using BayesGlm.Fitting;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>The linearisation covariance of Binder (1983), for units sampled with replacement within strata, as in R's survey package.</summary>
internal static class DesignCovariance
{
    /// <summary>The fit with the covariance and degrees of freedom of its survey design, if it has one.</summary>
    public static FitState Apply(FitState fit, Mode mode, Execution execution)
    {
        if (!fit.Model.IsDesignBased || mode.Solution.Information is not { } information)
        {
            return fit;
        }

        // Rows dropped for missing values were still sampled: they count as units whose score is 0.
        var survey = new SurveyDesign(mode.Likelihood);
        double[] units = survey.SampledUnits();
        survey.RequireTwoInEachStratum(units);
        double freedom = survey.DegreesOfFreedom + 1 - mode.DataRank;
        if (freedom <= 0)
        {
            throw GlmException.Of($"{survey} are too few to give design-based standard errors for {mode.DataRank} coefficients. Drop terms, or add data.");
        }

        // A stratum of n units with scores u adds n / (n − 1) × Σ (u − ū)² = n / (n − 1) × Σ u² − (Σ u)² / (n − 1).
        var products = ScoreProducts.At(mode.Solution.Problem, mode.Solution.Point, execution);
        double[] inflations = Array.ConvertAll(units, n => n / (n - 1));
        (int[] strata, double[]? frequencies) = (survey.Strata.Numbers, mode.Likelihood.Frequencies);
        if (survey.Clusters is { } clusters)
        {
            products.AddGroups(clusters, cluster => inflations[strata[clusters[cluster][0]]]);
        }
        else
        {
            products.AddRows(row => inflations[strata[row]] / (frequencies?[row] ?? 1));
        }

        products.AddGroups(survey.Strata, stratum => -1 / (units[stratum] - 1));
        return fit with
        {
            Estimates = fit.Estimates.WithSandwich(products.Sandwich(information), freedom),
            CovarianceName = FormattableString.Invariant($"design-based, from {survey}, on {freedom:G10} degrees of freedom"),
        };
    }
}
