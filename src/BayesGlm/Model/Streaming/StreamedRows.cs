using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>A source's rows as the engine takes them. Each pass reads the batches and poses them anew.</summary>
internal sealed class StreamedRows : IPosedRows
{
    private readonly StreamedData data;

    /// <summary>The sample from which the shape was made.</summary>
    private readonly Likelihood ofShape;
    private (Likelihood Data, Batch Rows) sample;

    public StreamedRows(StreamedData data, Posing posing)
        : this(data, posing, data.Sample, posing.Pose(data.Sample))
    {
    }

    private StreamedRows(StreamedData data, Posing posing, Likelihood ofShape, Batch shape) =>
        (this.data, Posing, this.ofShape, Shape, sample) = (data, posing, ofShape, shape, (ofShape, shape));

    public Posing Posing { get; }

    public long Count => data.Count;

    public Batch Shape { get; }

    public Batch Whole => throw Likelihood.NeedsMemory("This");

    public Batch Sample
    {
        get
        {
            if (!ReferenceEquals(sample.Data, data.Sample))
            {
                sample = (data.Sample, Posing.Pose(data.Sample));
            }

            return sample.Rows;
        }
    }

    public IRows Select(RowChange change) =>
        new StreamedRows(data, new Changed(Posing, change), ofShape, change.Apply(Shape));

    public IRows Select(DataChange change) =>
        new StreamedRows(data, new ChangedByData(Posing, change), ofShape, change.Apply(Shape, ofShape));

    public bool Seek(RowSearch search, Execution execution) => data.Seek(Posing, search, execution);

    /// <summary>Each partition is summed by itself, so the bits are the same wherever the partitions lie.</summary>
    public void Run(Pass pass)
    {
        IReadOnlyList<HeldPartition> partitions = data.Reading.Partitions.Local
            ?? throw new GlmException("This cannot run on a cluster. Use the source without distributing it.");
        double[]? earlier = null;
        foreach (HeldPartition partition in partitions)
        {
            if (partition.Index > 0)
            {
                earlier = Joined(earlier, pass);
                pass.Total.Clear();
            }

            AddBatches(pass, Posing, EncodedBatches.Of(partition, data.Number), data.Room);
        }

        if (earlier is not null)
        {
            Joined(earlier, pass).CopyTo(pass.Total);
        }

        data.Reading.ReportPass();
    }

    /// <summary>Adds one partition's batches to a pass.</summary>
    public static void AddBatches(Pass pass, Posing posing, EncodedBatches batches, BatchRoom room)
    {
        bool[]? isRead = posing.ColumnsRead();
        bool readsNone = !pass.ReadsDesign && posing is InBasis;
        foreach (EncodedBatch batch in batches.Read(j => !readsNone && isRead?[j] != false, room, pass.Execution))
        {
            pass.Add(posing.Pose(batch.Rows) with { FirstRow = batch.Rows.FirstRow });
        }
    }

    private static double[] Joined(double[]? earlier, Pass pass)
    {
        if (earlier is null)
        {
            return [.. pass.Total];
        }

        pass.Merge(earlier, pass.Total);
        return earlier;
    }
}
