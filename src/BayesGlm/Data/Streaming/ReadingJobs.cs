namespace BayesGlm.Data.Streaming;

/// <summary>Reads each partition into the temporary file.</summary>
internal sealed record SpoolJob(ColumnChoice Columns, int? BatchRows) : Job<SourceSurvey>
{
    public override bool ChangesPartition => true;

    public override SourceSurvey Run(HeldPartition partition, Execution execution)
    {
        partition.Spool = new(partition, Columns, BatchRows);
        partition.Source.Spool(partition.Spool, execution);
        return partition.Spool.Finish();
    }

    public override SourceSurvey Merge(SourceSurvey earlier, SourceSurvey later) => earlier.Then(later);
}

/// <summary>Has every partition spool some columns as cells, since one of them could not spool numbers.</summary>
internal sealed record CellsJob(string[] Columns) : Job<SourceSurvey>
{
    public override bool ChangesPartition => true;

    public override SourceSurvey Run(HeldPartition partition, Execution execution)
    {
        partition.Source.SpoolAsCells(partition.Spool!, Columns, execution);
        return partition.Spool!.Finish();
    }

    public override SourceSurvey Merge(SourceSurvey earlier, SourceSurvey later) => earlier.Then(later);
}

/// <summary>Gives each partition the types of the whole source, and takes its fingerprint.</summary>
internal sealed record SchemaJob(SourceSchema Schema) : Job<PartitionPrint[]>
{
    public override bool ChangesPartition => true;

    public override PartitionPrint[] Run(HeldPartition partition, Execution execution)
    {
        if (partition.Spool is { } spool)
        {
            partition.Table = new(spool, Schema, partition.Index);
            partition.Spool = null;
        }

        return [partition.Table.TakePrint(execution)];
    }

    public override PartitionPrint[] Merge(PartitionPrint[] earlier, PartitionPrint[] later) => [.. earlier, .. later];
}

/// <summary>Checks that a partition which another machine has had to read again still has the same rows.</summary>
internal sealed record SameRowsJob(long[] RowHashes) : Job<bool>
{
    public override bool ChangesPartition => true;

    public override bool Run(HeldPartition partition, Execution execution) =>
        partition.Table.Print!.RowHash == RowHashes[partition.Index]
            ? true
            : throw SourceFingerprint.Changed(partition.Source.Title);

    public override bool Merge(bool earlier, bool later) => true;
}

/// <summary>Fetches some rows, which ascend.</summary>
internal sealed record TakeJob(long[] Rows) : Job<ColumnValues[][]>
{
    public override ColumnValues[][] Run(HeldPartition partition, Execution execution) =>
        [partition.Table.ValuesAt(Rows, execution)];

    public override ColumnValues[][] Merge(ColumnValues[][] earlier, ColumnValues[][] later) => [.. earlier, .. later];
}
