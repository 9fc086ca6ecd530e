namespace BayesGlm.Data.Streaming;

/// <summary>A source that has been read into temporary files, which last until it is disposed.</summary>
internal sealed class SourceReading : IDisposable
{
    private readonly SourceSchema schema;
    private readonly IProgress<SourceProgress>? progress;
    private readonly Lock gate = new();
    private int passes;

    private SourceReading(DataSource source, IPartitions partitions, ColumnChoice columns, Execution execution)
    {
        (Partitions, progress) = (partitions, source.Options.Progress);
        SourceSurvey survey = partitions.Run(new SpoolJob(columns, source.Options.BatchRows), execution);
        string[] uneven = [.. survey.Columns.Where(column => column.IsUneven).Select(column => column.Name)];
        if (uneven is not [])
        {
            survey = partitions.Run(new CellsJob(uneven), execution);
        }

        schema = SourceSchema.Of(survey, columns);
        RowCount = schema.FirstRowOf(schema.Sizes.Length);
        Schema = schema.Dress(schema.Columns.Select(_ => ColumnValues.None));
        Fingerprint = new([.. Schema.ColumnNames], partitions.Run(new SchemaJob(schema), execution));
        if (partitions.Local is null)
        {
            partitions.Run(new SameRowsJob([.. Fingerprint.Partitions.Select(print => print.RowHash)]), execution);
            progress?.Report(new(RowCount, file: null, passes: 0));
        }
    }

    public IPartitions Partitions { get; }

    public long RowCount { get; }

    /// <summary>No rows, but the kinds, levels, notes and objections that a data set of them all would have.</summary>
    public Dataset Schema { get; }

    public SourceFingerprint Fingerprint { get; }

    public static SourceReading Open(DataSource source, ColumnChoice columns, Execution execution)
    {
        IPartitions partitions = source.Host?.Invoke(source, execution) ?? new LocalPartitions(source);
        try
        {
            return new(source, partitions, columns, execution);
        }
        catch
        {
            partitions.Dispose();
            throw;
        }
    }

    /// <summary>The given rows, which ascend, with the schema's levels and notes.</summary>
    public Dataset Take(long[] rows, Execution execution)
    {
        ColumnValues[][] parts = Partitions.Run(new TakeJob(rows), execution);
        return schema.Dress(schema.Columns.Select((_, column) => parts is [var only]
            ? only[column]
            : new ColumnValues(
                [.. parts.SelectMany(part => part[column].Numbers)],
                [.. parts.SelectMany(part => part[column].Cells)],
                [.. parts.SelectMany(part => part[column].Texts)])));
    }

    public string NameOf(long row) => SourceSchema.NameOf(row, schema.Sizes);

    public void ReportPass()
    {
        lock (gate)
        {
            progress?.Report(new(RowCount, file: null, ++passes));
        }
    }

    public void RequireSameAs(SourceFingerprint earlier) => Fingerprint.RequireSameAs(earlier);

    public void Dispose() => Partitions.Dispose();
}
