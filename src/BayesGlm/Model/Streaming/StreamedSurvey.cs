using System.Runtime.InteropServices;
using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>The units of a survey whose rows lie in a source, in any order. It holds a key for each cluster.</summary>
internal sealed class StreamedSurvey : SurveyUnits
{
    private readonly ModelSpecification model;
    private readonly StreamedData data;
    private readonly Execution execution;

    public StreamedSurvey(Likelihood likelihood, Execution execution)
        : base(likelihood.Sample)
    {
        (model, data, this.execution) = (likelihood.Model, (StreamedData)likelihood.Streamed!, execution);
        Census census = new TakeCensus().Over(likelihood, execution);
        StratumLevels = [.. census.Strata];
        var inUse = new SampledRows(census.Observations, [.. census.IsSplit.Keys.Where(IsCluster)]);
        Units = inUse.UnitsIn(StratumLevels);
        Split = [.. census.IsSplit.Where(each => each.Value).Select(each => each.Key)];
        Array.Sort(Split);

        static bool IsCluster(long key) => !SurveyKey.IsStratum(key);
    }

    public override int[] StratumLevels { get; }

    public override double[] Units { get; }

    /// <summary>In ascending order, the keys of the clusters and strata that have rows in several batches.</summary>
    public long[] Split { get; }

    public override double[] SampledUnits() => data.Count == data.Reading.RowCount
        ? Units
        : data.Run(new CountSampled(model.Weights, model.Clusters, model.Strata), execution).UnitsIn(StratumLevels);

    /// <param name="Strata">Their levels, in order of first appearance.</param>
    /// <param name="Observations">Those of each stratum, where there are no clusters.</param>
    /// <param name="IsSplit">For each cluster and stratum, whether it has rows in several batches.</param>
    private sealed record Census(List<int> Strata, Dictionary<int, double> Observations, Dictionary<long, bool> IsSplit)
    {
        public Census Then(
            IEnumerable<int> strata,
            IEnumerable<KeyValuePair<int, double>> observations,
            IEnumerable<KeyValuePair<long, bool>> keys)
        {
            Strata.AddRange(strata.Where(level => !IsSplit.ContainsKey(SurveyKey.OfStratum(level))));
            foreach ((int level, double count) in observations)
            {
                Observations[level] = Observations.GetValueOrDefault(level) + count;
            }

            foreach ((long key, bool wasSplit) in keys)
            {
                ref bool isSplit = ref CollectionsMarshal.GetValueRefOrAddDefault(IsSplit, key, out bool isKnown);
                isSplit = isKnown || wasSplit;
            }

            return this;
        }
    }

    private sealed record TakeCensus : RowsJob<Census>
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override Census Of(IEnumerable<Likelihood> batches, Execution execution) => batches
            .Select(rows => new SurveyDesign(rows))
            .Aggregate(new Census([], [], []), (census, batch) => census.Then(
                batch.StratumLevels,
                batch.Clusters is null ? batch.StratumLevels.Zip(batch.Units, KeyValuePair.Create) : [],
                batch.ClustersAndStrata().Select(each => KeyValuePair.Create(each.Key, false))));

        public override Census Merge(Census earlier, Census later) =>
            earlier.Then(later.Strata, later.Observations, later.IsSplit);
    }

    /// <summary>It reads the table, since the encoded batches have only the rows in use.</summary>
    private sealed record CountSampled(Weights? Weights, string? Clusters, string? Strata) : Job<SampledRows>
    {
        public override SampledRows Run(HeldPartition partition, Execution execution)
        {
            string[] columns = [.. new[] { Weights?.Column, Clusters, Strata }.OfType<string>()];
            IEnumerable<Dataset> batches = partition.Table.Batches(execution, columns).Select(batch => batch.Rows);
            return SampledRows.In(batches, Weights, Clusters, Strata);
        }

        public override SampledRows Merge(SampledRows earlier, SampledRows later) => earlier.Then(later);
    }
}
