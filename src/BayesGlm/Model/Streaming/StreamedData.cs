using BayesGlm.Data.Streaming;
using BayesGlm.Model.Learning;

namespace BayesGlm.Model.Streaming;

/// <summary>One model's encoded rows, in the partitions of a reading.</summary>
internal sealed class StreamedData : IStreamedData
{
    private readonly RowSample sample;
    private readonly Encode encoding;
    private readonly EncodedSummary summary;
    private Likelihood? ofSample;
    private DistinctRows? distinct;

    /// <summary>Encodes the rows, and adds to the sample those that show their outcomes and their rank.</summary>
    public StreamedData(SourceReading reading, RowSample sample, int number, LearntModel learnt, Execution execution)
    {
        (Reading, this.sample, Number) = (reading, sample, number);
        double[]? weights = learnt.Model.Weights?.Kind == WeightKind.Sampling
            ? reading.Partitions.Run(new SumWeights(learnt.Model), execution)
            : null;
        encoding = new(number, learnt.Model, weights?[0] / weights?[1]);
        summary = reading.Partitions.Run(encoding, execution);
        reading.Partitions.Run(new NumberRows(number, summary.Counts), execution);
        Count = summary.Counts.Sum();
        sample.Add(learnt.SampleRows.Union(summary.Witnesses).Except([OutcomeWitnesses.None]), execution);
        SampleRank.Complete(this, execution);
    }

    public SourceReading Reading { get; }

    /// <summary>The model's number among those that share the reading.</summary>
    public int Number { get; }

    public long Count { get; }

    public double ObservationCount => summary.ObservationCount;

    public DroppedRows Dropped => summary.Dropped;

    public Likelihood Sample => ofSample?.Source == sample.Table ? ofSample : ofSample = EncodeSample();

    /// <summary>The room that its passes share, one at a time.</summary>
    public BatchRoom Room { get; } = new();

    public long SourceIndex(int row) => sample[row];

    public string NameOf(long row) => Reading.NameOf(row);

    public IRows Rows(Posing posing) => new StreamedRows(this, posing);

    public double[] Sum(DataSum sum, Execution execution) => Run(new SumBatches(Number, sum), execution);

    public DistinctRows Distinct(Execution execution) => distinct ??= DistinctSearch.Of(this, EncodeRows, execution);

    /// <inheritdoc cref="IRows.Seek"/>
    public bool Seek(Posing posing, RowSearch search, Execution execution)
    {
        Witness[][] found = Run(new FindWitnesses(Number, posing, search), execution);
        return sample.Add(found.SelectMany(ranking => ranking).Select(witness => witness.Row), execution);
    }

    /// <summary>Runs a job that reads all the rows.</summary>
    public TResult Run<TResult>(Job<TResult> job, Execution execution)
    {
        TResult result = Reading.Partitions.Run(job, execution);
        Reading.ReportPass();
        return result;
    }

    private Likelihood EncodeRows(Dataset rows) =>
        LikelihoodBuilder.ForBatch(encoding.Model, rows, encoding.MeanWeight).Rows!;

    /// <summary>
    /// Its columns have the ranges and means of all the rows, so that they are centred and scaled as in memory.
    /// </summary>
    private Likelihood EncodeSample()
    {
        Likelihood rows = EncodeRows(sample.Table);
        DesignMatrix x = rows.Data.Design;
        DenseColumn[] dense = [.. x.Dense.Zip(summary.Columns, (column, ofAll) =>
            column with { Summary = ofAll with { Spread = column.Summary.Spread } })];
        DesignMatrix design = new DesignMatrix(x.Rows, x.Columns, dense, x.Factors).WithPartOffsets(x.PartOffsets);
        return rows with { Data = rows.Data with { Design = design } };
    }
}
