namespace BayesGlm.Model;

/// <summary>How many units (clusters, or else observations) a survey has in each stratum with a row in use.</summary>
/// <param name="rows">The model, with any of its rows.</param>
internal abstract class SurveyUnits(Likelihood rows)
{
    /// <summary>The level of each stratum, in order of first appearance; just 0 if the model names none.</summary>
    public abstract int[] StratumLevels { get; }

    /// <summary>The number of units in use in each stratum.</summary>
    public abstract double[] Units { get; }

    /// <summary>The units less the strata.</summary>
    public double DegreesOfFreedom => Units.Sum() - Units.Length;

    public string UnitName => rows.Clusters is null ? "observation" : "cluster";

    /// <summary>
    /// The units that were sampled in each stratum, whether or not they have a row in use: see
    /// <see cref="SampledRows"/>.
    /// </summary>
    public abstract double[] SampledUnits();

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
        if (lonely >= 0 && rows.Strata is { } labels)
        {
            string stratum = labels.Levels[StratumLevels[lonely]];
            throw GlmException.Of(
                $"The stratum {Quoted.Text(stratum)} of {Quoted.Text(labels.Name)} has only one {UnitName},",
                $"so its variance cannot be estimated. Merge it with a similar stratum.");
        }

        if (lonely >= 0)
        {
            string remedy = rows.Clusters is null ? "Add data." : "Add data or leave out Clusters.";
            throw GlmException.Of(
                $"There is only one {UnitName}, so the variance between them cannot be estimated. {remedy}");
        }
    }

    /// <summary>Such as "30 clusters in 4 strata".</summary>
    public override string ToString() => Invariant($"{Units.Sum():G10} {UnitName}{(Units.Sum() == 1 ? "" : "s")}")
        + (Units.Length > 1 ? Invariant($" in {Units.Length} strata") : "");
}
