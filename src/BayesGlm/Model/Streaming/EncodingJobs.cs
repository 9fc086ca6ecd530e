using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>What encoding some rows showed of them.</summary>
/// <param name="Counts">The rows in use in each partition.</param>
/// <param name="ObservationCount">Their observations.</param>
/// <param name="Dropped">The rows that lack a value.</param>
/// <param name="Columns">The least, greatest and mean value of each dense column; none without rows.</param>
/// <param name="Witnesses">See <see cref="OutcomeWitnesses"/>.</param>
internal sealed record EncodedSummary(
    long[] Counts, double ObservationCount, DroppedRows Dropped, ColumnSummary[] Columns, long[] Witnesses)
{
    public static EncodedSummary Empty { get; } = new([], 0, DroppedRows.None, [], []);

    public EncodedSummary Then(EncodedSummary later)
    {
        double share = (double)later.Counts.Sum() / (Counts.Sum() + later.Counts.Sum());
        ColumnSummary Joined(ColumnSummary first, ColumnSummary second) => new(
            Math.Min(first.Minimum, second.Minimum),
            Math.Max(first.Maximum, second.Maximum),
            double.Lerp(first.Mean, second.Mean, share),
            Spread: 0);
        return new(
            [.. Counts, .. later.Counts],
            ObservationCount + later.ObservationCount,
            Dropped.Then(later.Dropped),
            Columns is [] ? later.Columns : later.Columns is [] ? Columns : [.. Columns.Zip(later.Columns, Joined)],
            OutcomeWitnesses.Earlier(Witnesses, later.Witnesses));
    }
}

/// <summary>Encodes a partition's rows for a model, and keeps them for its passes.</summary>
/// <param name="Number">The model's number among those that share the reading.</param>
/// <param name="Model">The model.</param>
/// <param name="MeanWeight">The mean of any sampling weights, over all the rows in use.</param>
internal sealed record Encode(int Number, ModelSpecification Model, double? MeanWeight) : Job<EncodedSummary>
{
    public override bool ChangesPartition => true;

    public override EncodedSummary Run(HeldPartition partition, Execution execution)
    {
        var batches = EncodedBatches.Begin(partition, Number);
        var witnesses = new OutcomeWitnesses();
        EncodedSummary summary = EncodedSummary.Empty;
        foreach (TableBatch batch in partition.Table.Batches(execution))
        {
            using IDisposable naming = batch.NamingRows();
            (Likelihood? rows, int[] missing) = LikelihoodBuilder.ForBatch(Model, batch.Rows, MeanWeight);
            var dropped = DroppedRows.InBatch(missing, batch.FirstRow);
            ColumnSummary[] columns = [.. rows?.Data.Design.Dense.Select(column => column.Summary) ?? []];
            summary = summary.Then(new([rows?.RowCount ?? 0], rows?.ObservationCount ?? 0, dropped, columns, []));
            summary = summary with { Counts = [summary.Counts.Sum()] };
            if (rows is not null)
            {
                batches.Add(rows, batch);
                witnesses.Add(new(rows, batch.FirstRow));
            }
        }

        return summary with { Counts = [summary.Counts.Sum()], Witnesses = witnesses.Rows };
    }

    public override EncodedSummary Merge(EncodedSummary earlier, EncodedSummary later) => earlier.Then(later);
}

/// <summary>Tells each partition how many rows in use come before it.</summary>
internal sealed record NumberRows(int Number, long[] Counts) : Job<bool>
{
    public override bool ChangesPartition => true;

    public override bool Run(HeldPartition partition, Execution execution)
    {
        EncodedBatches.Of(partition, Number).FirstRow = Counts.Take(partition.Index).Sum();
        return true;
    }

    public override bool Merge(bool earlier, bool later) => true;
}

/// <summary>The total weight of the rows in use, and their number.</summary>
internal sealed record SumWeights(ModelSpecification Model) : Job<double[]>
{
    public override double[] Run(HeldPartition partition, Execution execution)
    {
        double[] sums = [0, 0];
        foreach (TableBatch batch in partition.Table.Batches(execution))
        {
            using IDisposable naming = batch.NamingRows();
            double[] weights = LikelihoodBuilder.ForBatch(Model, batch.Rows, meanWeight: 1).Rows?.RowWeights ?? [];
            sums = Merge(sums, [Vectors.Sum(weights), weights.Length]);
        }

        return sums;
    }

    public override double[] Merge(double[] earlier, double[] later) => [earlier[0] + later[0], earlier[1] + later[1]];
}

/// <summary>A <see cref="DataSum"/> over a partition's batches. One with no rows in use gives no sums.</summary>
internal sealed record SumBatches(int Number, DataSum Sum) : Job<double[]>
{
    public override double[] Run(HeldPartition partition, Execution execution) =>
        EncodedBatches.Of(partition, Number).Read(Sum.Reads(), execution)
            .Select(batch => Sum.Of(batch.Rows, execution))
            .Aggregate(Array.Empty<double>(), Merge);

    public override double[] Merge(double[] earlier, double[] later) =>
        earlier is [] ? later : later is [] ? earlier : Sum.Merge(earlier, later);
}
