namespace BayesGlm.Model;

/// <summary>
/// The units that some rows of a survey show. A row with a missing value, or outside a subgroup that weights of 0 mark,
/// was still sampled. A row of frequency 0 stands for no observation, and was not.
/// </summary>
/// <param name="Observations">By the level of each stratum, where there are no clusters.</param>
/// <param name="Clusters">The <see cref="SurveyKey"/> of each cluster.</param>
internal sealed record SampledRows(Dictionary<int, double> Observations, HashSet<long> Clusters)
{
    public static SampledRows In(IEnumerable<Dataset> batches, Weights? weights, string? clusters, string? strata)
    {
        var sampled = new SampledRows([], []);
        foreach (Dataset batch in batches)
        {
            int[]? CodesOf(string? column) => column is null ? null : batch.Labels(column).Codes;
            double[]? amounts = RowAmounts.Read(batch, weights?.Column, "weight")?.Values;
            (int[]? ofStrata, int[]? ofClusters) = (CodesOf(strata), CodesOf(clusters));
            for (int row = 0; row < batch.RowCount; row++)
            {
                double weight = amounts?[row] ?? 1;
                double observations = double.IsNaN(weight) || weights?.Kind == WeightKind.Frequency ? weight : 1;
                sampled.Add(ofStrata?[row] ?? 0, ofClusters?[row], observations);
            }
        }

        return sampled;
    }

    /// <summary>Takes in those of later rows.</summary>
    public SampledRows Then(SampledRows later)
    {
        Clusters.UnionWith(later.Clusters);
        foreach ((int stratum, double observations) in later.Observations)
        {
            Add(stratum, null, observations);
        }

        return this;
    }

    /// <summary>The number of units in each of these strata.</summary>
    public double[] UnitsIn(int[] strata)
    {
        var clusters = Clusters.CountBy(SurveyKey.StratumOf).ToDictionary();
        return Array.ConvertAll(strata, h => Observations.GetValueOrDefault(h) + clusters.GetValueOrDefault(h));
    }

    private void Add(int stratum, int? cluster, double observations)
    {
        if (!(observations > 0) || stratum < 0 || cluster < 0)
        {
            return;
        }

        if (cluster is { } label)
        {
            Clusters.Add(SurveyKey.OfCluster(stratum, label));
        }
        else
        {
            Observations[stratum] = Observations.GetValueOrDefault(stratum) + observations;
        }
    }
}
