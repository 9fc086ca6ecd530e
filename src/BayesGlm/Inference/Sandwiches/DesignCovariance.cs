using BayesGlm.Fitting;
using BayesGlm.Model.Streaming;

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
        Likelihood likelihood = mode.Likelihood;
        SurveyUnits survey =
            likelihood.Streamed is null ? new SurveyDesign(likelihood) : new StreamedSurvey(likelihood, execution);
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

        double[] middle = SurveyScores.Middle(likelihood, mode.Unmerged, mode.Solution.Point, survey, units, execution);
        var sandwich =
            new Sandwich(ScoreProducts.Sandwich(middle, information, execution), PriorUncertainty.Of(mode, execution));
        bool hasPrior = sandwich.OfPrior is not null;
        string[] warnings =
        [
            .. SandwichWarnings.OfDesign(fit, likelihood, survey, mostRank, hasPrior, execution),
            .. PriorWeight.Warnings(fit, sandwich.OfPrior, likelihood, execution),
        ];
        return sandwich.ApplyTo(fit, $"design-based, from {survey}", survey.FreedomLeftBy(mode.DataRank), warnings);
    }
}
