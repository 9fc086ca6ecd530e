using BayesGlm.Families;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Comparison;

/// <summary>How a model is a special case of one whose family has a part that its own lacks.</summary>
internal static class PartNesting
{
    /// <summary>
    /// The smaller model with its one dispersion or size as a constant part, if the larger has that as a part.
    /// </summary>
    public static Likelihood InFamilyOf(this Likelihood smaller, Likelihood larger)
    {
        ModelSpecification model = smaller.Model;
        if (model.Encoding.FormulaText is not { } formula
            || !NeedsPart(model.Family, model.Dispersion, larger.Model.Family))
        {
            return smaller;
        }

        return LikelihoodBuilder.FromFormula(formula, smaller.Source, model.Family, new()
        {
            Exposure = model.Exposure,
            Weights = model.Weights,
            Clusters = model.Clusters,
            Strata = model.Strata,
            GroupWeights = model.GroupWeights,
            Contrasts = model.Encoding.State.Contrasts,
            Dispersion = Dispersion.MaximumLikelihood,
        });
    }

    /// <summary>The same before a source is read.</summary>
    public static SourceModel InFamilyOf(this SourceModel smaller, SourceModel larger)
    {
        ModelOptions options = smaller.Options;
        Family family = smaller.Family.Under(options);
        if (!NeedsPart(family, LikelihoodBuilder.DispersionOf(family, options), larger.Family.Under(larger.Options)))
        {
            return smaller;
        }

        return new(smaller.Formula, smaller.Source, family, new()
        {
            Exposure = options.Exposure,
            Weights = options.Weights,
            Clusters = options.Clusters,
            Strata = options.Strata,
            GroupWeights = options.GroupWeights,
            Contrasts = options.Contrasts,
            Dispersion = Dispersion.MaximumLikelihood,
        });
    }

    /// <summary>The part without which the larger's family is the smaller's; null if there is none.</summary>
    public static FamilyPart? Vanishing(ModelSpecification larger, ModelSpecification smaller) => Array.Find(
        larger.Family.Definition.Parts,
        part => smaller.Dispersion.Value == 1
            && larger.Family.Distributional!.Without(part, larger.Family.Link, smaller.Family) is { } left
            && left.IsSameAs(smaller.Family));

    /// <summary>Throws unless the likelihood ratio for that part has a known distribution.</summary>
    public static void RequireTestable(Likelihood larger, FamilyPart part, GroupNesting groups, Prior? prior)
    {
        ModelSpecification model = larger.Model;
        string work = $"A test for the {part.Name} part";
        model.Outline().RequireLikelihood(work, "Read the interval of its prediction.");
        if (groups.Lacking > 0)
        {
            throw GlmException.Of($"{work} needs the same group terms in both models. Compare in two steps.");
        }

        if (prior is not null && prior != Prior.Flat)
        {
            throw GlmException.Of(
                $"{work} cannot take a prior, since the smaller model has no coefficient for that part.",
                $"Leave the prior out, or use LeaveOneOut.");
        }

        Range columns = model.Encoding.Layout.Predictors[1 + Array.IndexOf(model.Family.Definition.Parts, part)];
        if (columns.End.Value - columns.Start.Value != 1 || !model.Encoding.IsIntercept(columns.Start.Value))
        {
            throw GlmException.Of(
                $"{work} needs its formula to be ~ 1: without that part its slopes mean nothing, so the likelihood",
                $"ratio has no known distribution. Compare in two steps, through ~ 1, or compare the AICs.");
        }
    }

    private static bool NeedsPart(Family family, Dispersion dispersion, Family larger) => larger.HasParts
        && (family.EstimatesSize ? dispersion.Value == 1 : dispersion.IsEstimated)
        && family.Definition.WithDispersionFormula(FamilyPart.Constant) is not null;
}
