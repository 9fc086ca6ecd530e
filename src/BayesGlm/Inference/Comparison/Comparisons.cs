namespace BayesGlm.Inference.Comparison;

/// <summary>Checks that models can be compared, and chooses how they are fitted.</summary>
internal static class Comparisons
{
    /// <summary>The smaller has been put in the larger's family: see <see cref="PartNesting"/>.</summary>
    public static ModelComparison Of(
        Likelihood larger, Likelihood smaller, Prior? prior, FitOptions options, Execution execution)
    {
        var part = PartNesting.Vanishing(larger.Model, smaller.Model);
        SameRows.Require(larger, smaller, lacksPart: part is not null, execution);
        var groups = GroupNesting.Find(larger, smaller, execution);
        if (part is not null)
        {
            PartNesting.RequireTestable(larger, part, groups, prior);
            return larger.Model.Groups is []
                ? new(Plain(larger, prior), Plain(smaller, null), part)
                : new(Grouped(larger, prior), Grouped(smaller, null), part);
        }

        if (groups.Lacking > 0)
        {
            larger.Model.Outline().RequireLikelihood(
                "A test of group terms", "Give both models the same ones, or read their intervals.");
        }

        return larger.Model.Groups is []
            ? new(Plain(larger, prior), smaller)
            : new(Grouped(larger, prior), smaller, groups);

        FullModel Plain(Likelihood rows, Prior? own) => new(rows, own, options, execution);

        GroupedModel Grouped(Likelihood rows, Prior? own) => new(rows, own, options, execution);
    }

    public static DevianceTable Sequential(Likelihood rows, Prior? prior, FitOptions options, Execution execution) =>
        rows.Model.Groups is []
            ? DevianceAnalysis.Sequential(new(rows, prior, options, execution))
            : GroupedAnalysis.Sequential(new(rows, prior, options, execution));

    public static DevianceTable DropOne(Likelihood rows, Prior? prior, FitOptions options, Execution execution) =>
        rows.Model.Groups is []
            ? DevianceAnalysis.DropOne(new(rows, prior, options, execution))
            : GroupedAnalysis.DropOne(new(rows, prior, options, execution));

    public static void RequireDeviances(ModelOutline model)
    {
        RequireLikelihoodRatios(model);
        model.RequireLikelihood("An analysis of deviance", "Use the Wald test of Compare.");
    }

    public static void RequireLikelihoodRatios(ModelOutline model)
    {
        const string Work = "A likelihood-ratio test";
        model.RequireIndependence(Work, "Use WaldTest on the fit of the larger model.");
        model.RequireNoSmooths(Work, "Use the p-values of the fit's Smooths, WaldTest for other terms, or the AIC.");
    }
}
