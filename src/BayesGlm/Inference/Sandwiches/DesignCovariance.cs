using BayesGlm.Fitting;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// The linearisation covariance of Binder (1983), for units sampled with replacement within strata, as in R's survey.
/// </summary>
internal static class DesignCovariance
{
    /// <summary>The fit with the covariance and degrees of freedom of its survey design, if it has one.</summary>
    public static FitState Apply(FitState fit, Mode mode, Execution execution)
    {
        if (!fit.Model.IsDesignBased || mode.Solution.Information is not { } information)
        {
            return fit;
        }

        // Rows with missing values or outside a subgroup were still sampled: they count as units whose score is 0.
        var survey = new SurveyDesign(mode.Likelihood);
        double[] units = survey.SampledUnits();
        survey.RequireTwoInEachStratum(units);
        if (survey.Units.Sum() <= 1)
        {
            throw GlmException.Of(
                $"The rows in use all belong to one {survey.UnitName},",
                $"so nothing shows how their estimates would vary.",
                $"Widen the subgroup.");
        }

        // Each stratum's scores are centred, which costs a dimension unless the stratum has other units, whose scores
        // are 0. All the scores add up to 0 besides.
        double centredRank = survey.Units.Zip(units, (inUse, sampled) => Math.Min(inUse, sampled - 1)).Sum();
        double mostRank = Math.Min(centredRank, survey.Units.Sum() - 1);

        // A stratum of n units with scores u adds n / (n − 1) × Σ (u − ū)² = n / (n − 1) × Σ u² − (Σ u)² / (n − 1).
        var products = ScoreProducts.At(mode.Solution.Posterior, mode.Solution.Point, execution);
        double[] inflations = Array.ConvertAll(units, n => n / (n - 1));
        int[] strata = survey.Strata.Numbers;
        double[]? frequencies = mode.Likelihood.Frequencies;
        if (survey.Clusters is { } clusters)
        {
            products.AddGroups(clusters, cluster => inflations[strata[clusters[cluster][0]]]);
        }
        else
        {
            products.AddRows(row => inflations[strata[row]] / (frequencies?[row] ?? 1));
        }

        products.AddGroups(survey.Strata, stratum => -1 / (units[stratum] - 1));
        var sandwich = new Sandwich(products.Sandwich(information), PriorUncertainty.Of(mode, execution));
        bool hasPrior = sandwich.OfPrior is not null;
        string[] warnings =
        [
            .. SandwichWarnings.OfDesign(fit, mode.Likelihood, survey, mostRank, hasPrior),
            .. PriorWeight.Warnings(fit, sandwich.OfPrior, mode.Likelihood, execution),
        ];
        return sandwich.ApplyTo(fit, $"design-based, from {survey}", survey.FreedomLeftBy(mode.DataRank), warnings);
    }
}
