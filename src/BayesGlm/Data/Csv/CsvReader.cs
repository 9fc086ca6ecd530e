using System.Text;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Guessing;
using BayesGlm.Data.Tables;
using BayesGlm.Data.Totals;

namespace BayesGlm.Data.Csv;

/// <summary>Has the form of delimited text guessed, reads it, and records what the guesses did.</summary>
internal sealed class CsvReader
{
    private readonly TextSource source;
    private readonly CsvOptions options;
    private readonly CancellationToken cancellation;
    private readonly bool isSheet;
    private readonly CsvLayout layout;
    private readonly string[] names;
    private readonly List<string> notes = [];
    private readonly List<RowNote> rowNotes = [];

    private CsvReader(TextSource source, CsvOptions options, bool isSheet, CancellationToken cancellation)
    {
        this.source = source;
        this.options = options;
        this.isSheet = isSheet;
        this.cancellation = cancellation;
        layout = CsvLayout.Of(CsvSample.Take(source, options), options, new(options.MissingValues));
        notes.AddRange(source.IsLegacy ? [LegacyText.Note, .. layout.Notes] : layout.Notes);
        rowNotes.AddRange(layout.RowNotes);
        names = ColumnNaming.Distinct(layout.Names, notes);
        if (options.TextColumns.Except(names).FirstOrDefault() is { } unknown)
        {
            throw GlmException.Of(
                $"CsvOptions.TextColumns names {Quoted.Text(unknown)}, which the file lacks.",
                $"{NearestName.Hint(unknown, names, "columns")}");
        }
    }

    /// <summary>Reads the text. In that of a workbook's sheet, quotation marks declare a cell to be text.</summary>
    public static Dataset Read(
        TextSource source, CsvOptions options, CancellationToken cancellation, bool isSheet = false)
    {
        options.Validate();
        try
        {
            return new CsvReader(source, options, isSheet, cancellation).Read();
        }
        catch (DecoderFallbackException cause)
        {
            source.FallBack(cause);
            return Read(source, options, cancellation, isSheet);
        }
    }

    private Dataset Read()
    {
        Table table = ReadTable(options, dropped: []);
        int rowCount = table.Lines.Row + 1;
        int[] dropped = NoteTotals(table);

        // The labels and decimals of totals must have no say in what the columns are.
        table = dropped is [] ? table : ReadTable(options, dropped);
        table = isSheet ? WithDeclaredText(table, dropped) : table;
        NoteSkippedLines(table.Lines);
        NoteShortRows(table, [.. table.Lines.ShortRows.ExceptBy(dropped, row => row.Row)]);

        StoredColumn[] columns = [.. table.Columns.Where((column, index) => !IsFiller(column, table.Positions[index]))];
        columns = source.IsLegacy ? Array.ConvertAll(columns, LegacyText.Check) : columns;
        string? nameHint = source.IsLegacy ? LegacyText.NameHint(names) : null;
        var record = ReadingRecord.Of(notes, [.. rowNotes], columns) with { NameHint = nameHint };
        return new(columns, dropped is [] ? record : record.Take([.. Enumerable.Range(0, rowCount).Except(dropped)]));
    }

    private Table ReadTable(CsvOptions chosen, int[] dropped) =>
        new TableReader(source, layout, names, chosen, cancellation)
        {
            Dropped = [.. dropped],
            QuotesDeclareText = isSheet,
        }.Read();

    /// <summary>Digits that a sheet holds as text stay text, as postcodes must.</summary>
    private Table WithDeclaredText(Table table, int[] dropped)
    {
        bool IsDeclared(int index) => table.IsAllQuoted[index]
            && table.Columns[index].Variable is NumericVariable { Values: var values } && !values.All(double.IsNaN);
        int[] declared = [.. Enumerable.Range(0, table.Columns.Length).Where(IsDeclared)];
        if (declared is [])
        {
            return table;
        }

        var asText = options.ForSheet([.. declared.Select(index => table.Columns[index].Name)]);
        StoredColumn[] columns = ReadTable(asText, dropped).Columns;
        foreach (int index in declared)
        {
            columns[index] = DeclaredText.Check(columns[index].Labels()).Noting(columns[index].Notes);
        }

        return table with { Columns = columns };
    }

    /// <summary>Whether an unnamed column is empty, or is an index of the rows.</summary>
    private bool IsFiller(StoredColumn column, int position)
    {
        var values = column.Variable;
        if (layout.Names[position].Length == 0 && Enumerable.Range(0, values.Length).All(values.IsMissing))
        {
            return true;
        }

        // Past the first columns, pandas gives such a name to any column that had none.
        bool mayBeIndex = Enumerable.Range(0, position + 1).All(layout.MayBeIndex);
        bool isIndex = mayBeIndex && column.Labels().Levels.Length == values.Length;
        if (isIndex)
        {
            notes.Add(Invariant($"Column {position + 1} only names the rows, and is left out. ")
                + "To keep it, give it a name.");
        }

        return isIndex;
    }

    private void NoteSkippedLines(RowCursor lines)
    {
        foreach (var (kind, note) in lines.Notes())
        {
            if (kind == LineKind.RepeatedHeader)
            {
                rowNotes.Add(new($"{note} The tables that it divides are read as one."));
            }
            else
            {
                notes.Add(note);
            }
        }
    }

    private void NoteShortRows(Table table, List<(int Row, int Line, int Count)> shortRows)
    {
        if (shortRows is not [var first, ..])
        {
            return;
        }

        string more = shortRows.Count > 1 ? Invariant($", and so do {shortRows.Count - 1} more") : "";
        string text = Invariant($"Line {first.Line} stops short of the header's {layout.NamedCount} cells{more}. ")
            + "The last columns are read as missing there; if a cell was lost earlier in a line, put it back.";
        notes.Add(text);

        // Numbers followed only by text cannot have slipped to the left, or the text would be among them.
        bool IsNumeric(int index) => table.Columns[index].Variable is NumericVariable;
        int fewest = shortRows.Min(row => row.Count);
        int last = Array.FindLastIndex(table.Positions, position => position < fewest);
        var unreached = Enumerable.Range(last + 1, table.Columns.Length - last - 1);
        if (last < 0 || unreached.Any(index => IsNumeric(index) == IsNumeric(last)))
        {
            rowNotes.Add(new(text, [.. shortRows.Select(row => row.Row)]));
        }

        foreach (int index in unreached)
        {
            table.Columns[index] = table.Columns[index].Noting([text]);
        }
    }

    /// <summary>The rows to leave out.</summary>
    private int[] NoteTotals(Table table)
    {
        if (options.KeepTotals ?? options.RowLimit is not null)
        {
            return [];
        }

        const string Keep = "set CsvOptions.KeepTotals to true";
        var found = SummaryRows.Find(table.Columns, table.Lines.RowAfterGap);
        int[] doubtful = found.Rows(Verdict.Doubtful);
        int[] dropped = found.Rows(Verdict.Proved);
        if (options.KeepTotals == false)
        {
            dropped = [.. dropped.Union(doubtful).Order()];
            doubtful = [];
        }

        if (dropped is not [])
        {
            string remark = $"left out, as totals or other summaries of the rest. If they are data, {Keep}.";
            rowNotes.Add(new(About(dropped, remark)));
        }

        if (doubtful is not [])
        {
            string text = About(doubtful, "these seem to be totals or other summaries of the rest. "
                + $"Remove them with Dataset.Where or set CsvOptions.KeepTotals to false; if they are data, {Keep}.");
            rowNotes.Add(new(text, doubtful) { IsObjection = true });
        }

        if (found.Rows(Verdict.Possible) is [_, ..] possible)
        {
            string text = About(possible, $"kept as data, but may be a total. If so, remove it; if not, {Keep}.");
            rowNotes.Add(new(text, possible));
        }

        return dropped;

        string About(int[] rows, string remark) => $"{found.Name(rows)} below the header: {remark}";
    }
}
