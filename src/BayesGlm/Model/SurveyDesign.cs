namespace BayesGlm.Model;

/// <summary>How the rows in use were sampled: as units (clusters, or else observations) within strata.</summary>
internal sealed class SurveyDesign
{
    private readonly Likelihood likelihood;

    public SurveyDesign(Likelihood likelihood)
    {
        this.likelihood = likelihood;
        Strata = Grouping.By(likelihood.Data.Rows, row => likelihood.Strata?.Codes[row] ?? 0);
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

    /// <summary>The number of units in each stratum.</summary>
    public double[] Units { get; }

    /// <summary>The units less the strata.</summary>
    public double DegreesOfFreedom => Units.Sum() - Strata.Count;

    /// <summary>Whether a column names the clusters, so that those with no row in use can be counted.</summary>
    public bool CountsClusters => likelihood.Model.Clusters is not null;

    public string UnitName => Clusters is null ? "observation" : "cluster";

    /// <summary>
    /// The units that were sampled in each stratum, whether or not they have a row in use. A row with a missing value,
    /// or outside a subgroup that weights of 0 mark, was still sampled. A row of frequency 0 stands for no observation,
    /// and was not.
    /// </summary>
    public double[] SampledUnits()
    {
        if (likelihood.Rows.Kept is null)
        {
            return Units;
        }

        ModelSpecification model = likelihood.Model;
        Dataset source = likelihood.Source;
        int[]? strata = model.Strata is null ? null : source.Labels(model.Strata).Codes;
        int[]? clusters = model.Clusters is null ? null : source.Labels(model.Clusters).Codes;
        double[]? weights = RowAmounts.Read(source, model.Weights?.Column, "weight")?.Values;
        ILookup<int, int> sampled = Enumerable.Range(0, source.RowCount)
            .Where(row => Observations(row) > 0 && (clusters?[row] ?? 0) >= 0)
            .ToLookup(row => strata?[row] ?? 0);
        return [.. Enumerable.Range(0, Strata.Count)
            .Select(stratum => sampled[likelihood.Strata?.Codes[Strata[stratum][0]] ?? 0])
            .Select(rows => clusters is null ? rows.Sum(Observations) : rows.DistinctBy(row => clusters[row]).Count())];

        double Observations(int row)
        {
            double weight = weights?[row] ?? 1;
            return double.IsNaN(weight) || likelihood.Frequencies is not null ? weight : 1;
        }
    }

    /// <summary>
    /// The degrees of freedom of tests. The survey package takes one away for each coefficient after the first. Where
    /// that leaves none, as it does with a coefficient for each cluster, the design's own remain.
    /// </summary>
    public double FreedomLeftBy(int coefficients) =>
        DegreesOfFreedom + 1 - coefficients is > 0 and double reduced ? reduced : Math.Max(DegreesOfFreedom, 1);

    /// <summary>Throws if a stratum has a single unit, for nothing then shows how its units vary.</summary>
    public void RequireTwoInEachStratum(double[] units)
    {
        int lonely = Array.FindIndex(units, count => count <= 1);
        if (lonely >= 0 && likelihood.Strata is { } labels)
        {
            string stratum = labels.Levels[labels.Codes[Strata[lonely][0]]];
            throw GlmException.Of(
                $"The stratum {Quoted.Text(stratum)} of {Quoted.Text(labels.Name)} has only one {UnitName},",
                $"so its variance cannot be estimated. Merge it with a similar stratum.");
        }

        if (lonely >= 0)
        {
            string remedy = Clusters is null ? "Add data." : "Add data or leave out Clusters.";
            throw GlmException.Of(
                $"There is only one {UnitName}, so the variance between them cannot be estimated. {remedy}");
        }
    }

    /// <summary>Such as "30 clusters in 4 strata".</summary>
    public override string ToString() => Invariant($"{Units.Sum():G10} {UnitName}{(Units.Sum() == 1 ? "" : "s")}")
        + (Strata.Count > 1 ? Invariant($" in {Strata.Count} strata") : "");
}
