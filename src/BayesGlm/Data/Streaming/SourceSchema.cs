using BayesGlm.Data.Columns;
using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Streaming;

/// <summary>What every batch of a source has in common, and where each partition's rows lie among them all.</summary>
internal sealed record SourceSchema(PartitionSize[] Sizes, ColumnForm[] Columns, ReadingRecord Record)
{
    public static SourceSchema Of(SourceSurvey survey, ColumnChoice choice)
    {
        ColumnForm[] columns =
            Array.ConvertAll(survey.Columns, column => ColumnTyping.FormOf(column, choice, survey.Sizes));
        StoredColumn[] empty = Array.ConvertAll(columns, column => column.Dress(ColumnValues.None));
        ReadingRecord record = ReadingRecord.Of(survey.Notes, survey.RowNotes, empty);
        string? hint = survey.Names is null
            ? "The source gave no batches. Its function must give them all afresh each time that it is called."
            : survey.NameHint;
        return new(survey.Sizes, columns, record with { NameHint = hint, AllNames = survey.Names });
    }

    public long FirstRowOf(int partition) => Sizes.Take(partition).Sum(size => size.RowCount);

    public static string NameOf(long row, PartitionSize[] sizes)
    {
        int partition = 0;
        for (; partition < sizes.Length - 1 && row >= sizes[partition].RowCount; partition++)
        {
            row -= sizes[partition].RowCount;
        }

        return Partition.RowName(row, sizes[partition].Title);
    }

    public Dataset Dress(IEnumerable<ColumnValues> values) =>
        new(Columns.Zip(values, (column, rows) => column.Dress(rows)), Record);
}
