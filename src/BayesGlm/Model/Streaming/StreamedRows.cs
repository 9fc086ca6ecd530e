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
        if (data.Reading.Partitions.Local is not { } partitions)
        {
            PortablePass sent = pass as PortablePass ?? throw new GlmException(
                "This needs the rows themselves, which stay on the silos. Use the source without Distribute.");
            data.Run(new RemotePass(data.Number, Posing, sent), pass.Execution).CopyTo(pass.Total);
            return;
        }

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
    private static void AddBatches(Pass pass, Posing posing, EncodedBatches batches, BatchRoom room)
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

    /// <summary>A pass over partitions on other machines, each of which is sent its own copy.</summary>
    private sealed record RemotePass(int Number, Posing Posing, PortablePass Pass) : Job<double[]>
    {
        public override double[] Run(HeldPartition partition, Execution execution)
        {
            Pass.Arrive(execution);
            AddBatches(Pass, Posing, EncodedBatches.Of(partition, Number), new());
            return [.. Pass.Total];
        }

        public override double[] Merge(double[] earlier, double[] later)
        {
            Pass.Merge(earlier, later);
            return earlier;
        }
    }
}
