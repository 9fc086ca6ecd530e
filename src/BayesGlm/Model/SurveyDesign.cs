namespace BayesGlm.Model;

/// <summary>How some rows in memory were sampled: as units (clusters, or else observations) within strata.</summary>
internal sealed class SurveyDesign : SurveyUnits
{
    private readonly Likelihood likelihood;

    public SurveyDesign(Likelihood likelihood)
        : base(likelihood)
    {
        this.likelihood = likelihood;
        int[]? strata = likelihood.Strata?.Codes;
        Strata = Grouping.By(likelihood.Data.Rows, row => strata?[row] ?? 0);
        StratumLevels = Array.ConvertAll(Strata.Firsts(), row => strata?[row] ?? 0);
        if (likelihood.Clusters is not { } labels)
        {
            Units = Strata.Sum(row => likelihood.Frequencies?[row] ?? 1);
            return;
        }

        Clusters = Grouping.By(likelihood.Data.Rows, row => (Strata.Numbers[row], labels.Codes[row]));
        Units = Strata.Sum(row => Clusters[Clusters.Numbers[row]][0] == row ? 1 : 0);
    }

    /// <summary>The rows by stratum; all are in one if the model names none.</summary>
    public Grouping Strata { get; }

    /// <summary>The rows by cluster, if there are any. The same label in another stratum is another cluster.</summary>
    public Grouping? Clusters { get; }

    public override int[] StratumLevels { get; }

    public override double[] Units { get; }

    /// <summary>Whether a column names the clusters, so that those with no row in use can be counted.</summary>
    public bool CountsClusters => likelihood.Model.Clusters is not null;

    public override double[] SampledUnits()
    {
        ModelSpecification model = likelihood.Model;
        return likelihood.Rows.Kept is null
            ? Units
            : SampledRows.In([likelihood.Source], model.Weights, model.Clusters, model.Strata).UnitsIn(StratumLevels);
    }

    /// <summary>Each cluster and then each stratum: its <see cref="SurveyKey"/>, and where its rows are.</summary>
    public IEnumerable<(long Key, Grouping Groups, int Group)> ClustersAndStrata() =>
        Enumerable.Range(0, Clusters?.Count ?? 0)
            .Select(cluster => (SurveyKey.OfUnit(likelihood, Clusters![cluster][0]), Clusters, cluster))
            .Concat(StratumLevels.Select((level, stratum) => (SurveyKey.OfStratum(level), Strata, stratum)));
}
