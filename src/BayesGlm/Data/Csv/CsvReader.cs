using System.Text;

namespace BayesGlm.Data.Csv;

/// <summary>Turns delimited text into a data set.</summary>
internal sealed class CsvReader
{
    private readonly TextSource source;
    private readonly CsvOptions options;
    private readonly CancellationToken cancellation;
    private readonly MissingWords missing;
    private readonly CsvLayout layout;
    private readonly string[] names;

    private CsvReader(TextSource source, CsvOptions options, CancellationToken cancellation)
    {
        (this.source, this.options, this.cancellation) = (source, options, cancellation);
        missing = new(options.MissingValues);
        layout = CsvLayout.Of(CsvSample.Take(source, options), options, missing);
        names = Distinguished([.. layout.Names.Select(Dataset.NameOrPosition)]);
        if (options.TextColumns.Except(names).FirstOrDefault() is { } unknown)
        {
            throw GlmException.Of($"CsvOptions.TextColumns names {Quoted.Text(unknown)}, which the file lacks. {NearestName.Hint(unknown, names, "columns")}");
        }
    }

    public static Dataset Read(TextSource source, CsvOptions options, CancellationToken cancellation)
    {
        options.Validate();
        try
        {
            return new CsvReader(source, options, cancellation).Read();
        }
        catch (DecoderFallbackException cause)
        {
            return Read(source.Fallback(cause), options, cancellation);
        }
    }

    /// <summary>Columns that share a name become x.1, x.2 and so on, so that a formula cannot pick one of them by accident.</summary>
    private static string[] Distinguished(string[] names)
    {
        var taken = names.ToHashSet();
        var suffixes = names.CountBy(name => name).Where(pair => pair.Value > 1).ToDictionary(pair => pair.Key, _ => 0);
        return Array.ConvertAll(names, name => suffixes.ContainsKey(name) ? Numbered(name) : name);

        string Numbered(string name)
        {
            string numbered;
            do
            {
                numbered = FormattableString.Invariant($"{name}.{++suffixes[name]}");
            }
            while (!taken.Add(numbered));
            return numbered;
        }
    }

    private Dataset Read()
    {
        var columns = ReadColumns(options.RowLimit ?? int.MaxValue);
        if (options.RowLimit is null && TotalsRow.Ends(columns))
        {
            columns = ReadColumns(columns[0].Variable.Length - 1);
        }

        return new(columns.Where((column, index) => layout.Names[index].Length > 0 || !IsFiller(column, index)));
    }

    /// <summary>Whether an unnamed column is empty, or is an index of the rows.</summary>
    private bool IsFiller(StoredColumn column, int index)
    {
        var values = column.Variable;
        return Enumerable.Range(0, values.Length).All(values.IsMissing)
            || (index == 0 && layout.HasHeader && column.Labels().Levels.Length == values.Length);
    }

    private StoredColumn[] ReadColumns(int rowLimit)
    {
        var texts = options.TextColumns.ToHashSet();
        int expectedRows = ExpectedRows(rowLimit);
        var readers = Array.ConvertAll(names, name => new ColumnReader(name, texts.Contains(name), options.DecimalMark, expectedRows));
        int[] unfinished = [.. Enumerable.Range(0, readers.Length)];
        NumberStyle? style = null;
        while (unfinished.Length > 0)
        {
            Pass(readers, unfinished, rowLimit);
            style ??= new(options.DecimalMark, layout.Separator, Shows('.'), Shows(','));
            unfinished = [.. unfinished.Where(column => !readers[column].TryFinish(style))];
        }

        var columns = Array.ConvertAll(readers, reader => reader.ToColumn());
        return columns.All(column => column.Variable.Length == columns[0].Variable.Length)
            ? columns
            : throw new GlmException("The file changed while it was being read. Read it again.");

        bool Shows(char mark) => readers.Any(reader => reader.DecimalMark == mark);
    }

    /// <summary>Exact for a tidy file, whose columns then never grow or move. The length of the file bounds the room reserved.</summary>
    private int ExpectedRows(int rowLimit)
    {
        long lines = source.CountLines(cancellation) - (layout.FirstLine - 1) - (layout.HasHeader ? 1 : 0);
        return (int)Math.Clamp(Math.Min(lines, source.Length / (2 * names.Length)), 0, Math.Min(rowLimit, Array.MaxLength));
    }

    private void Pass(ColumnReader[] readers, int[] wanted, int rowLimit)
    {
        using var tokens = new CsvTokenizer(source.Open(), layout.Separator);
        tokens.SkipLines(layout.FirstLine - 1);
        if (layout.HasHeader)
        {
            tokens.Read();
        }

        for (int rows = 0; rows < rowLimit && tokens.Read();)
        {
            cancellation.ThrowIfCancellationRequested();

            // A table copied from Markdown ends with a code fence.
            if (tokens.FilledCount == 0 || (tokens.Count == 1 && tokens[0] is "```"))
            {
                continue;
            }

            // Rows may differ from the header in their trailing separators, unless that could hide a shift of the cells.
            if (tokens.Count != names.Length && (tokens.Count < layout.NamedCount || tokens.FilledCount > layout.NamedCount))
            {
                throw WrongCellCount(tokens, rows);
            }

            foreach (int column in wanted)
            {
                var cell = tokens[column];
                readers[column].Add(missing.Contains(cell) ? [] : cell);
            }

            rows++;
        }
    }

    private GlmException WrongCellCount(CsvTokenizer tokens, int rowsAbove)
    {
        string remedy = tokens.Count > names.Length
            ? "Put quotation marks around any cell that contains the separator, such as a number with a decimal comma."
            : FormattableString.Invariant($"Complete it or, if the table ends above it, set CsvOptions.RowLimit to {rowsAbove}.");
        return GlmException.Of(
            $"Line {tokens.Line}, which starts with {Quoted.Text(tokens[0].ToString())}, has {tokens.Count} {(tokens.Count == 1 ? "cell" : "cells")}, but line {layout.FirstLine} has {names.Length}. {remedy} If the separator or the header was misjudged, set CsvOptions.Separator or CsvOptions.SkipLines.");
    }
}
