using BayesGlm.Data.Columns;
using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;
using ParquetSharp;

namespace BayesGlm.Parquet;

/// <summary>One Parquet file of a source. <see cref="FileSet"/> finds this type by its name.</summary>
internal sealed class ParquetPartition(string path, string name) : TypedPartition
{
    public override string Name => name;

    public override bool IsFile => true;

    public override void Spool(TableSpool spool, Execution execution) => FileStamp.Read(path, Title, null, _ =>
    {
        try
        {
            SpoolFile(spool, execution);
        }
        catch (ParquetException cause)
        {
            throw ParquetTable.Damaged(cause);
        }
    });

    private void SpoolFile(TableSpool spool, Execution execution)
    {
        // Otherwise a column's whole share of a row group is read at once.
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        using var file = new ParquetFileReader(path, properties);
        List<string> notes = [];
        var positions = ParquetTable.Choose(file, null, notes).ToDictionary(all => all.Name, all => all.Position);
        spool.Restart([.. positions.Keys]);
        ParquetColumn[] columns = Array.ConvertAll(spool.Columns, column =>
            new ParquetColumn(file, positions[column.Name], column.Name, execution.Cancellation));
        try
        {
            SpoolPieces(spool, notes, Read, execution);
        }
        finally
        {
            Array.ForEach(columns, column => column.Dispose());
        }

        StoredColumn[] Read(int most)
        {
            int rows = (int)Math.Clamp(file.FileMetaData.NumRows - spool.RowCount, 0, most);
            return Array.ConvertAll(columns, column => column.Read(rows));
        }
    }
}
