using System.Text.RegularExpressions;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Guessing;

/// <summary>Where the table is in a file. A column that the header does not name has an empty name.</summary>
internal sealed partial record CsvLayout(char Separator, int FirstLine, bool HasHeader, string[] Names)
{
    /// <summary>The number of columns up to the last that has a name.</summary>
    public int NamedCount { get; } = Array.FindLastIndex(Names, name => name.Length > 0) + 1;

    /// <summary>The columns whose first rows are mostly numbers.</summary>
    public int[] NumericColumns { get; private init; } = [];

    /// <summary>Whether the first column's own values start with #, so that no line is a comment.</summary>
    public bool HasHashLabels { get; private init; }

    /// <summary>The line below the header that gives units, if there is one.</summary>
    public int? UnitsLine { get; private init; }

    /// <summary>What was passed over to find the table.</summary>
    public string[] Notes { get; private init; } = [];

    /// <summary>The guesses that would change the rows of any model, were they wrong.</summary>
    public RowNote[] RowNotes { get; private init; } = [];

    // What pandas and readr call an index that they have read and written again.
    [GeneratedRegex(@"^(Unnamed: \d+(\.\d+)*|\.\.\.1)$")]
    private static partial Regex IndexName { get; }

    public static CsvLayout Of(CsvSample sample, CsvOptions options, MissingWords missing)
    {
        if (sample.Records is [])
        {
            throw sample.Fault
                ?? new GlmException("The file is empty. It needs a line of column names, then a line for each row.");
        }

        var search = new HeaderSearch(sample, missing);
        var layout = options.HasHeader ? WithHeader(sample, search, options) : WithoutHeader(sample, options);
        SampledRecord[] rows = [.. sample.Body.Where(record => record.Line > layout.FirstLine)];
        return layout with
        {
            NumericColumns = search.Numeric,
            HasHashLabels = !search.Numeric.Contains(0) && 2 * rows.Count(row => row[0].StartsWith('#')) > rows.Length,
        };
    }

    /// <summary>Whether a column's name, or the lack of one, says that it may only number the rows.</summary>
    public bool MayBeIndex(int column) =>
        HasHeader && (IndexName.IsMatch(Names[column]) || (column == 0 && Names[0].Length == 0));

    private static CsvLayout WithoutHeader(CsvSample sample, CsvOptions options)
    {
        var first = options.SkipLines is null ? sample.Uncommented[0] : sample.Records[0];
        bool IsUsed(int column) => first[column].Length > 0 || sample.Body.Any(record => record[column].Length > 0);
        string[] names = [.. first.Cells.Select((_, column) => IsUsed(column) ? ColumnNaming.ByPosition(column) : "")];
        return new(sample.Separator, first.Line, false, names);
    }

    private static CsvLayout WithHeader(CsvSample sample, HeaderSearch search, CsvOptions options)
    {
        var header = options.SkipLines is null ? search.Find() : sample.Records[0];
        SampledRecord[] rows = [.. sample.Uncommented.Where(record => record.Line > header.Line)];
        if (options.SkipLines is null && search.IsFirstOf(rows, header))
        {
            throw GlmException.Of(
                $"Line {header.Line} holds numbers where the column names should be. Add a line of names,",
                $"or set CsvOptions.HasHeader to false;",
                $"if these are the names, set CsvOptions.SkipLines to {header.Line - 1}.");
        }

        SampledRecord[] above = [.. sample.Records.Where(record => record.Line < header.Line)];
        string[] notes = above is [var title, ..] ? [SkippedTitle(title, header.Line)] : [];

        return new(sample.Separator, header.Line, true, NamesOf(sample.Separator, header, rows))
        {
            UnitsLine = rows is [var next, ..] && search.GivesUnits(next) ? next.Line : null,
            Notes = notes,
            RowNotes = above.Any(search.LooksLikeRow) ? [new(notes[0])] : [],
        };
    }

    private static string SkippedTitle(SampledRecord title, int headerLine) =>
        Invariant($"Line {headerLine} is the header, and what stands above it is skipped, ")
        + $"starting with {Quoted.Text(title.Cells.First(cell => cell.Length > 0))}. "
        + "If that is wrong, set CsvOptions.SkipLines.";

    private static string[] NamesOf(char separator, SampledRecord header, SampledRecord[] rows)
    {
        // NumPy and gnuplot write the names as a comment.
        if (separator == ' ' && header.Cells is ["#", .. var names]
            && rows.All(row => row.Cells.Length == names.Length))
        {
            return names;
        }

        return HasRowNames(separator, header, rows) ? ["", .. header.Cells] : header.Cells;
    }

    /// <summary>
    /// R's write.table leaves the row names out of the header. Between commas, the extra cell must not be half of 2,5
    /// or of "Lee, Ann".
    /// </summary>
    private static bool HasRowNames(char separator, SampledRecord header, SampledRecord[] rows)
    {
        bool haveOneMore = rows.Any(row => row.Cells[^1].Length > 0)
            && rows.All(row => row.Cells.Length == header.Cells.Length + 1)
            && rows.DistinctBy(row => row[0]).Count() == rows.Length;
        if (!haveOneMore || separator != ',' || rows.All(row => row.IsQuoted[0]))
        {
            return haveOneMore;
        }

        bool showsPoint = rows.Any(row => row.Cells.Any(cell => cell.Contains('.') && NumberText.IsNumber(cell)));
        return !Enumerable.Range(1, header.Cells.Length).Any(MayBeSecondHalf);

        bool MayBeSecondHalf(int column) => rows.All(row => MayBeOneCell(row[column - 1], row[column]));

        bool MayBeOneCell(string before, string after)
        {
            if (after is [>= '0' and <= '9', ..])
            {
                bool isGroup = after.TakeWhile(char.IsAsciiDigit).Count() == 3;
                return before is [.., >= '0' and <= '9'] && !before.Contains('.') && (isGroup || !showsPoint);
            }

            return IsWords(before) && IsWords(after);
        }

        static bool IsWords(string cell) => cell.Any(char.IsLower) && !NumberText.IsNumber(cell);
    }
}
