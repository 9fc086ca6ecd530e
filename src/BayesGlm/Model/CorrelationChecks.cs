namespace BayesGlm.Model;

/// <summary>Refuses a working correlation where it has no meaning, and the work that has none under it.</summary>
internal static class CorrelationChecks
{
    private const string Work = "A working correlation";
    private const string ClustersAlone = "Leave it out: with clusters alone, the errors still allow for them.";

    /// <summary>The name in summaries and messages.</summary>
    public static string Name(this WorkingCorrelation correlation) =>
        correlation == WorkingCorrelation.Autoregressive ? "AR(1)" : correlation.ToString().ToLowerInvariant();

    /// <summary>Throws under a working correlation. The message begins with the work that cannot take one.</summary>
    public static void RequireIndependence(this ModelSpecification model, string work, string remedy) =>
        model.Outline().RequireIndependence(work, remedy);

    public static void RequireSuitable(ModelSpecification model)
    {
        if (model.Times is not null && model.WorkingCorrelation != WorkingCorrelation.Autoregressive)
        {
            throw GlmException.Of(
                $"The times {Quoted.Text(model.Times)} serve only an AR(1) working correlation.",
                $"Choose WorkingCorrelation.Autoregressive, or leave out ModelOptions.Times.");
        }

        if (!model.IsCorrelated)
        {
            return;
        }

        model.RequireNoGroups(Work, "Both say how a group's rows vary together, so keep one of them.");
        model.RequireNoSmooths(Work, "Use ns(x, df = 4), a spline with no penalty.");
        model.RequireNoParts(Work, ClustersAlone);
        string? fault = model switch
        {
            _ when !Enum.IsDefined(model.WorkingCorrelation) => "must be one of the named values.",
            { Clusters: null } => "holds within clusters. Name their column in ModelOptions.Clusters.",
            _ when model.Family.Predictors > 1 || !model.Family.Density().HasOneMeanAndVariance =>
                $"needs one mean with a variance function, which the {model.Family.Name} family lacks. "
                + ClustersAlone,
            { Strata: not null } =>
                "takes the clusters as one sample, without strata. Leave out the strata or the correlation.",
            { Weights.Kind: WeightKind.Frequency, WorkingCorrelation: WorkingCorrelation.Autoregressive } =>
                "over time has no place for the copies of a row that frequency weights stand for. "
                + "Write the rows out, or use WorkingCorrelation.Exchangeable.",
            _ => null,
        };
        if (fault is not null)
        {
            throw GlmException.Of($"{Work} {fault}");
        }
    }

    /// <summary>The column of times, checked to hold only finite numbers or missing values.</summary>
    public static NumericVariable? ReadTimes(Dataset data, string? column)
    {
        if (column is null)
        {
            return null;
        }

        if (data.Column(column) is not NumericVariable times)
        {
            throw GlmException.Of(
                $"The times {Quoted.Text(column)} must be numbers, but they are categories. Number the visits.");
        }

        int row = Array.FindIndex(times.Values, double.IsInfinity);
        return row < 0 ? times : throw GlmException.Of(
            $"The time {Quoted.Text(column)} is infinite in {Quoted.Row(row)}. Correct or remove that row.");
    }
}
