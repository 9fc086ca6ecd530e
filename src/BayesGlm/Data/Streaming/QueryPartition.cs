using System.Data;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Sources;
using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Streaming;

/// <summary>The rows of a query, which is run for each reading.</summary>
internal sealed class QueryPartition(Func<IDataReader> open) : TypedPartition
{
    public override string Name => "the query";

    public override void Spool(TableSpool spool, Execution execution)
    {
        using IDataReader reader = open() ?? throw new GlmException("The function for the query returned null.");
        if (reader.IsClosed)
        {
            throw GlmException.Of(
                $"The function for the query returned a closed reader. A source is read more than once,",
                $"so it must run the query each time, as () => command.ExecuteReader() does.");
        }

        List<string> notes = [];
        string[] given = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        string[] names = ColumnNaming.Distinct(given, notes);
        spool.Restart(names);
        QueryColumn[] columns = Array.ConvertAll(
            spool.Columns, column => new QueryColumn(reader, Array.IndexOf(names, column.Name), column.Name));
        SpoolPieces(spool, notes, Read, execution);

        StoredColumn[] Read(int most)
        {
            for (int row = 0; row < most && reader.Read(); row++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                Array.ForEach(columns, column => column.ReadValue());
            }

            return Array.ConvertAll(columns, column => column.TakeColumn());
        }
    }
}
