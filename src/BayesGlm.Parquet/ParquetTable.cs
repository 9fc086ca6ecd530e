using BayesGlm.Data.Columns;
using BayesGlm.Data.Tables;
using BayesGlm.Numerics;
using BayesGlm.Text;
using ParquetSharp;

namespace BayesGlm.Parquet;

/// <summary>Chooses the columns of a file, and shares them out among threads that have a reader each.</summary>
internal static class ParquetTable
{
    public static Dataset Read(
        Func<ParquetFileReader> open, int threads, ParquetOptions options, CancellationToken cancellation)
    {
        if (options.RowLimit < 0 || options.Columns?.Contains(null) == true)
        {
            throw new GlmException(
                "ParquetOptions.RowLimit cannot be negative, and ParquetOptions.Columns cannot hold null.");
        }

        try
        {
            List<string> notes = [];
            var (chosen, rows) = Plan(open, options, notes);
            return Dataset.FromTyped(ReadColumns(open, chosen, rows, new(threads, cancellation)), notes);
        }
        catch (ParquetException cause)
        {
            throw Damaged(cause);
        }
    }

    public static GlmException Damaged(ParquetException cause) => new(
        "The file is not Parquet, or is damaged or encrypted. Get a whole copy; for a text table, use Dataset.ReadCsv.",
        cause);

    /// <summary>The named columns or, by default, all that have one value in a row and are no index.</summary>
    public static Chosen[] Choose(ParquetFileReader file, IReadOnlyList<string>? columns, List<string> notes)
    {
        SchemaDescriptor schema = file.FileMetaData.Schema;
        ColumnDescriptor[] all = [.. Enumerable.Range(0, schema.NumColumns).Select(schema.Column)];

        // A list or a map has several values in a row, and goes by the name of its root.
        var flat = Enumerable.Range(0, all.Length).Where(position => all[position].MaxRepetitionLevel == 0).ToArray();
        string[] names = ColumnNaming.Distinct([.. flat.Select(position => all[position].Path.ToDotString())], notes);
        string[] nested = [.. all
            .Where(column => column.MaxRepetitionLevel > 0)
            .Select(column => column.Path.ToDotVector()[0])
            .Distinct()];
        string[] indices = Array.FindAll(names, name => name.StartsWith("__index_level_", StringComparison.Ordinal));
        if (columns is null && nested.Length + indices.Length > 0)
        {
            notes.Add($"Lists, maps and indices of the rows are left out: {Quoted.List([.. nested, .. indices])}.");
        }

        var positions = names.Zip(flat).ToDictionary();
        IEnumerable<string> wanted = columns?.Distinct() ?? names.Except(indices);
        return [.. wanted.Select(name => new Chosen(name, PositionOf(name)))];

        int PositionOf(string name)
        {
            if (positions.TryGetValue(name, out int position))
            {
                return position;
            }

            throw new GlmException($"ParquetOptions.Columns names {Quoted.Text(name)}, which " + (nested.Contains(name)
                ? "is a list or a map. Give each of its items a column."
                : $"the file lacks. {NearestName.Hint(name, names, "columns")}"));
        }
    }

    private static (Chosen[] Columns, int Rows) Plan(
        Func<ParquetFileReader> open, ParquetOptions options, List<string> notes)
    {
        using var file = open();
        Chosen[] chosen = Choose(file, options.Columns, notes);
        long rows = Math.Min(file.FileMetaData.NumRows, options.RowLimit ?? long.MaxValue);
        long bytes = rows * chosen.Length * sizeof(double);
        if (rows < 0 || rows > Array.MaxLength || bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw GlmException.Of(
                $"The file's {rows:N0} rows of {chosen.Length:N0} columns do not fit in memory.",
                $"Set ParquetOptions.Columns or ParquetOptions.RowLimit.");
        }

        return (chosen, (int)rows);
    }

    private static StoredColumn[] ReadColumns(
        Func<ParquetFileReader> open, Chosen[] chosen, int rows, Execution execution)
    {
        var columns = new StoredColumn[chosen.Length];
        var files = new ParquetFileReader?[execution.Threads];
        try
        {
            execution.ForEach(chosen.Length, (worker, index) =>
            {
                ParquetFileReader file = files[worker] ??= open();
                (string name, int position) = chosen[index];
                using var column = new ParquetColumn(file, position, name, execution.Cancellation);
                columns[index] = column.Read(rows);
            });
        }
        finally
        {
            Array.ForEach(files, file => file?.Dispose());
        }

        return columns;
    }

    public readonly record struct Chosen(string Name, int Position);
}
