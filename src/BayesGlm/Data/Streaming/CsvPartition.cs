using System.Text;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;

namespace BayesGlm.Data.Streaming;

/// <summary>One file of delimited text.</summary>
internal sealed class CsvPartition(string path, string name, CsvOptions options) : Partition
{
    private FileStamp? stamp;
    private CsvRows? rows;
    private DecoderFallbackException? notUnicode;

    public override string Name => name;

    public override bool IsFile => true;

    /// <summary>Replaces the number of rows from which a file counts as long.</summary>
    public int? LongFrom { get; init; }

    public override void Spool(TableSpool spool, Execution execution) => Read(execution, text =>
    {
        options.Validate();
        try
        {
            SpoolText(text);
        }
        catch (DecoderFallbackException cause)
        {
            text.FallBack(notUnicode = cause);
            SpoolText(text);
        }

        void SpoolText(TextSource source)
        {
            var reader = new CsvReader(source, options, isSheet: false, execution.Cancellation);
            int headRows = LongFrom ?? HeadRows(reader.Layout.NamedCount);
            rows = new CsvSpooler(source, reader, options, spool, execution).Spool(headRows);
        }
    });

    public override void SpoolAsCells(TableSpool spool, string[] columns, Execution execution)
    {
        ColumnSpool[] numbers = [.. columns.Select(column => spool[column]).Where(column => column.Cells is null)];
        if (numbers is not [])
        {
            Read(execution, text => rows!.SpoolAsCells(text, numbers, execution));
        }
    }

    private void Read(Execution execution, Action<TextSource> read) =>
        stamp = FileStamp.Read(path, Title, stamp, file =>
        {
            using var text = new TextSource(file, options, execution.Cancellation, keepsNothing: true);
            if (notUnicode is not null)
            {
                text.FallBack(notUnicode);
            }

            read(text);
        });
}
