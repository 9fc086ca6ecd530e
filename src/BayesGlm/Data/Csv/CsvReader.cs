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

    public CsvReader(TextSource source, CsvOptions options, bool isSheet, CancellationToken cancellation)
    {
        this.source = source;
        this.options = options;
        this.isSheet = isSheet;
        this.cancellation = cancellation;
        Layout = CsvLayout.Of(CsvSample.Take(source, options), options, new(options.MissingValues));
        Notes = new(Layout, source.IsLegacy);
        if (options.TextColumns.Except(Notes.Names).FirstOrDefault() is { } unknown)
        {
            throw GlmException.Of(
                $"CsvOptions.TextColumns names {Quoted.Text(unknown)}, which the file lacks.",
                $"{NearestName.Hint(unknown, Notes.Names, "columns")}");
        }
    }

    public CsvLayout Layout { get; }

    public CsvNotes Notes { get; }

    public bool SeeksTotals => !(options.KeepTotals ?? options.RowLimit is not null);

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

    /// <summary>The table from its start, totals and all, up to some number of rows.</summary>
    public Table ReadHead(int rows) =>
        new TableReader(source, Layout, Notes.Names, options, cancellation) { MostRows = rows }.Read();

    /// <summary>A whole table without its totals, which are noted, and the rows that they were.</summary>
    public (Table Table, int[] Dropped) WithoutTotals(Table table)
    {
        if (!SeeksTotals)
        {
            return (table, []);
        }

        var found = SummaryRows.Find(table.Columns, (int?)table.Lines.RowAfterGap);
        Notes.NoteTotals(options, test => found.Rows(test) is [_, ..] rows ? (found.Name(rows), rows) : null);
        int[] dropped = found.Rows(verdict => CsvNotes.Drops(verdict, options));

        // The labels and decimals of totals must have no say in what the columns are.
        return (dropped is [] ? table : ReadTable(options, dropped), dropped);
    }

    /// <summary>Whether a column has neither a name nor a value.</summary>
    public bool IsVoid(StoredColumn column, int position) => Layout.Names[position].Length == 0
        && Enumerable.Range(0, column.Variable.Length).All(column.Variable.IsMissing);

    /// <summary>Past the first columns, pandas gives an index's name to any column that had none.</summary>
    public bool IsIndex(StoredColumn column, int position) => Enumerable.Range(0, position + 1).All(Layout.MayBeIndex)
        && !IsVoid(column, position)
        && column.Labels().Levels.Length == column.Variable.Length;

    private Dataset Read()
    {
        var (table, dropped) = WithoutTotals(ReadTable(options, dropped: []));
        table = isSheet ? WithDeclaredText(table, dropped) : table;
        Notes.NoteSkippedLines(table.Lines);
        NoteShortRows(table, [.. table.Lines.ShortRows.ExceptBy(dropped, row => (int)row.Row)]);

        StoredColumn[] columns = [.. table.Columns.Where((column, index) => !IsFiller(column, table.Positions[index]))];
        columns = source.IsLegacy ? Array.ConvertAll(columns, LegacyText.Check) : columns;
        var record = ReadingRecord.Of(Notes.OnFile, [.. Notes.OnRows], columns) with { NameHint = Notes.NameHint };
        var kept = Enumerable.Range(0, (int)table.Lines.Row + 1).Except(dropped);
        return new(columns, dropped is [] ? record : record.Take([.. kept]));
    }

    private Table ReadTable(CsvOptions chosen, int[] dropped) =>
        new TableReader(source, Layout, Notes.Names, chosen, cancellation)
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

    private bool IsFiller(StoredColumn column, int position)
    {
        bool isIndex = IsIndex(column, position);
        if (isIndex)
        {
            Notes.NoteIndex(position);
        }

        return isIndex || IsVoid(column, position);
    }

    private void NoteShortRows(Table table, ShortRow[] rows)
    {
        var (note, unreached) = Notes.NoteShortRows(
            rows.Aggregate(default(Shortfall), (found, row) => found.And(row)),
            Array.ConvertAll(rows, row => (int)row.Row),
            table.Positions,
            index => table.Columns[index].Variable is NumericVariable);
        foreach (int index in unreached)
        {
            table.Columns[index] = table.Columns[index].Noting([note]);
        }
    }
}
