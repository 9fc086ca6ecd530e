using BayesGlm.Data.Decoding;
using BayesGlm.Data.Guessing;
using BayesGlm.Data.Tables;
using BayesGlm.Data.Totals;

namespace BayesGlm.Data.Csv;

/// <summary>The rows that stop short of the header: the first one's line, their number, and the fewest cells.</summary>
internal readonly record struct Shortfall(long FirstLine, long Count, int FewestCells)
{
    public Shortfall And(ShortRow row) => Count == 0
        ? new(row.Line, 1, row.Count)
        : new(FirstLine, Count + 1, Math.Min(FewestCells, row.Count));
}

/// <summary>What the guesses about a file did, and what reading it skipped or doubted.</summary>
internal sealed class CsvNotes
{
    private const string Keep = "set CsvOptions.KeepTotals to true";

    private readonly CsvLayout layout;

    public CsvNotes(CsvLayout layout, bool isLegacy)
    {
        this.layout = layout;
        OnFile = isLegacy ? [LegacyText.Note, .. layout.Notes] : [.. layout.Notes];
        OnRows = [.. layout.RowNotes];
        Names = ColumnNaming.Distinct(layout.Names, OnFile);
        NameHint = isLegacy ? LegacyText.NameHint(Names) : null;
    }

    /// <summary>A name for every column, those that the header leaves out or repeats included.</summary>
    public string[] Names { get; }

    public string? NameHint { get; }

    public List<string> OnFile { get; }

    public List<RowNote> OnRows { get; }

    public void NoteIndex(int position) => OnFile.Add(
        Invariant($"Column {position + 1} only names the rows, and is left out. To keep it, give it a name."));

    public void NoteSkippedLines(RowCursor lines)
    {
        foreach (var (kind, note) in lines.Notes())
        {
            if (kind == LineKind.RepeatedHeader)
            {
                OnRows.Add(new($"{note} The tables that it divides are read as one."));
            }
            else
            {
                OnFile.Add(note);
            }
        }
    }

    /// <summary>Gives the note, and the indices among the positions of the columns that must bear it too.</summary>
    public (string Note, int[] Unreached) NoteShortRows(
        Shortfall found, int[]? rows, int[] positions, Func<int, bool> isNumeric)
    {
        if (found.Count == 0)
        {
            return ("", []);
        }

        string more = found.Count > 1 ? Invariant($", and so do {found.Count - 1} more") : "";
        string text = Invariant($"Line {found.FirstLine} stops short of the header's {layout.NamedCount} cells{more}. ")
            + "The last columns are read as missing there; if a cell was lost earlier in a line, put it back.";
        OnFile.Add(text);

        // Numbers followed only by text cannot have slipped to the left, or the text would be among them.
        int last = Array.FindLastIndex(positions, position => position < found.FewestCells);
        int[] unreached = [.. Enumerable.Range(last + 1, positions.Length - last - 1)];
        if (last < 0 || unreached.Any(index => isNumeric(index) == isNumeric(last)))
        {
            OnRows.Add(new(text, rows));
        }

        return (text, unreached);
    }

    /// <summary>Whether rows so judged are left out.</summary>
    public static bool Drops(Verdict verdict, CsvOptions options) =>
        verdict == Verdict.Proved || (verdict == Verdict.Doubtful && options.KeepTotals == false);

    /// <summary>Notes the totals, given a way to name and list the rows with some verdicts, if there are any.</summary>
    public void NoteTotals(CsvOptions options, Func<Predicate<Verdict>, (string Name, int[]? Rows)?> find)
    {
        if (find(verdict => Drops(verdict, options)) is var (dropped, _))
        {
            string remark = $"left out, as totals or other summaries of the rest. If they are data, {Keep}.";
            OnRows.Add(new(About(dropped, remark)));
        }

        if (find(verdict => verdict == Verdict.Doubtful && !Drops(verdict, options)) is var (doubtful, rows))
        {
            string text = About(doubtful, "these seem to be totals or other summaries of the rest. "
                + $"Remove them with Dataset.Where or set CsvOptions.KeepTotals to false; if they are data, {Keep}.");
            OnRows.Add(new(text, rows) { IsObjection = true });
        }

        if (find(verdict => verdict == Verdict.Possible) is var (possible, kept))
        {
            string text = About(possible, $"kept as data, but may be a total. If so, remove it; if not, {Keep}.");
            OnRows.Add(new(text, kept));
        }

        static string About(string rows, string remark) => $"{rows} below the header: {remark}";
    }
}
