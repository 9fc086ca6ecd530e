using BayesGlm.Formulas;

namespace BayesGlm.Model;

/// <summary>The survey design of a model with group effects, whose factors are the stages of the sample.</summary>
/// <param name="Hierarchy">How the factors nest.</param>
/// <param name="Weights">The sampling weights; null if there are only clusters or strata.</param>
internal sealed record SampledStages(Hierarchy Hierarchy, NestedWeights? Weights)
{
    /// <summary>Null unless the model has both group effects and a survey design.</summary>
    public static SampledStages? Of(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        string[] names = Array.ConvertAll(model.Groups, group => group.Name);
        if (model.GroupWeights.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            throw GlmException.Of(
                $"GroupWeights names {Quoted.Text(unknown)}, which is no grouping factor of the formula.",
                $"{(names is [] ? $"Add (1 | {unknown})." : NearestName.Hint(unknown, names, "factors"))}");
        }

        if (names is [] || !model.IsDesignBased)
        {
            return null;
        }

        Hierarchy hierarchy = Hierarchy.Of(likelihood.Data.Groups) ?? throw GlmException.Of(
            $"Sampling weights, clusters and strata need grouping factors that nest, but {Quoted.List(names)} do not.",
            $"Drop a crossed factor, or leave out the survey design.");
        RequireWholeGroups(hierarchy, names[hierarchy.Order[^1]], likelihood.Clusters);
        RequireWholeGroups(hierarchy, names[hierarchy.Order[^1]], likelihood.Strata);
        if (!model.HasSamplingWeights)
        {
            return new(hierarchy, null);
        }

        double[] ofRows = model.Weights?.Kind == WeightKind.Sampling
            ? likelihood.RowWeights!
            : [.. Enumerable.Repeat(1.0, likelihood.Data.Rows)];
        double[]?[] ofLevels =
            [.. model.Groups.Zip(hierarchy.Factors, (group, factor) => Read(likelihood, group, factor))];
        return new(hierarchy, hierarchy.Combine(ofRows, ofLevels, likelihood.Frequencies));
    }

    private static void RequireWholeGroups(Hierarchy hierarchy, string top, FactorVariable? labels)
    {
        if (labels is not null && hierarchy.Top.ParentsIn(labels.Codes) is null)
        {
            throw GlmException.Of(
                $"A level of {Quoted.Text(top)} lies in several of {Quoted.Text(labels.Name)},",
                $"but a cluster or stratum must hold whole groups. Correct the labels, or leave that option out.");
        }
    }

    private static double[]? Read(Likelihood likelihood, GroupEncoding group, GroupFactor factor)
    {
        if (!likelihood.Model.GroupWeights.TryGetValue(group.Name, out string? column))
        {
            return null;
        }

        double[] values = likelihood.Rows.Take(RowAmounts.Read(likelihood.Source, column, "group weight")!).Values;
        double[] weights = new double[factor.LevelCount];
        for (int row = 0; row < values.Length; row++)
        {
            ref double weight = ref weights[factor.Levels[row]];
            weight = values[row] > 0 && (weight == 0 || weight == values[row])
                ? values[row]
                : throw GlmException.Of(
                    $"The group weight {Quoted.Text(column)} is {values[row]} in {likelihood.Rows.Name(row)},",
                    $"but it must be above 0, and the same in all the rows of a level of {Quoted.Text(group.Name)}.",
                    $"Correct it, or leave the level's rows out.");
        }

        return weights;
    }
}
