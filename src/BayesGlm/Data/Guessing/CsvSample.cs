using BayesGlm.Data.Cells;
using BayesGlm.Data.Decoding;

namespace BayesGlm.Data.Guessing;

/// <summary>
/// The first records of a file as one separator divides them, from which the separator and the header are chosen.
/// </summary>
internal sealed class CsvSample
{
    /// <summary>Of separators that fit equally, the first wins: commas occur most in text and in numbers.</summary>
    public const string Separators = "\t;|,";

    private const int MostRecords = 200;
    private const int MostCharacters = 1_000_000;

    private CsvSample(TextSource source, char separator, int skippedLines)
    {
        Separator = separator;
        using var tokens = new CsvTokenizer(source.Open(), separator);
        tokens.SkipLines(skippedLines);
        try
        {
            int size = 0;
            int gaps = 0;
            bool NeedsMore() => Records.Count < MostRecords && (size < MostCharacters || Records.Count < 3);
            while (NeedsMore() && tokens.Read())
            {
                if (tokens.FilledCount == 0)
                {
                    gaps++;
                    continue;
                }

                var columns = Enumerable.Range(0, tokens.Count);
                string[] cells = [.. columns.Select(column => source.Respell(tokens[column].ToString()))];
                Records.Add(new(cells, [.. columns.Select(tokens.IsQuoted)], (int)tokens.Line, gaps));
                size += cells.Sum(cell => cell.Length + 1);
            }
        }
        catch (GlmException fault)
        {
            // The fault may only show that this is the wrong separator.
            Fault = fault;
        }
    }

    public char Separator { get; }

    public List<SampledRecord> Records { get; } = [];

    /// <summary>Why the sample ended early, if it did.</summary>
    public GlmException? Fault { get; }

    /// <summary>The largest set of records with the same number of cells, more than one unless all have one.</summary>
    public SampledRecord[] Body => field ??=
    [
        .. Uncommented
            .GroupBy(record => record.Cells.Length)
            .MaxBy(group => (group.Key > 1, group.Count(), group.Last().Line))
            ?? Enumerable.Empty<SampledRecord>(),
    ];

    /// <summary>The records that do not start with "# ", or all of them if too few are left to judge by.</summary>
    public SampledRecord[] Uncommented =>
        field ??= Records.FindAll(record => !record.IsComment) is { Count: > 1 } rest ? [.. rest] : [.. Records];

    public static CsvSample Take(TextSource source, CsvOptions options)
    {
        int skipped = options.SkipLines ?? 0;
        var lines = new CsvSample(source, CsvTokenizer.NoSeparator, skipped);
        if (lines.Records is [{ Cells: [{ Length: 4 or 5 } hint], Line: var line }, ..]
            && hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
        {
            // A tab has been trimmed as padding.
            return new(source, options.Separator ?? (hint.Length == 5 && hint[4] != '"' ? hint[4] : '\t'), line);
        }

        if (options.Separator is { } given)
        {
            return new(source, given, skipped);
        }

        CsvSample[] samples = [.. Separators.Select(separator => new CsvSample(source, separator, skipped))];
        var best = samples.Where(sample => sample.Body is [{ Cells.Length: > 1 }, ..]).MaxBy(sample => sample.Fit());
        if (!(best?.Fit() >= 1) && new CsvSample(source, ' ', skipped) is var spaced && spaced.IsSpacedTable(lines))
        {
            return spaced;
        }

        if (best is null)
        {
            return samples.FirstOrDefault(sample => sample.Fault is not null) ?? lines;
        }

        return best.IsOneColumn(lines, options.HasHeader) ? lines : best;
    }

    /// <summary>
    /// The share of the records that a table explains: its body, and the rows that stop short of a wider one above
    /// them.
    /// </summary>
    private double Fit()
    {
        int width = Body[0].Cells.Length;
        int widest = 0;
        int fitting = 0;
        foreach (var record in Uncommented)
        {
            int count = record.Cells.Length;
            bool isShortRow = count > 1 && count <= widest && widest >= width;
            bool hasHeaderWidth = count > 1 && (count > width || count == width - 1);
            bool isHeader = widest == 0 && hasHeaderWidth && !record.HasNumbers && Separator != ',';
            fitting += (count == width || isShortRow || isHeader) && !record.HidesQuotedCell ? 1 : 0;
            widest = count >= width ? Math.Max(widest, count) : widest;
        }

        return fitting / (Uncommented.Length + (Fault is null ? 0.0 : 1.0));
    }

    /// <summary>
    /// Spaces are common within one column, so they need more: quoted names as R writes them, or two columns of
    /// numbers.
    /// </summary>
    private bool IsSpacedTable(CsvSample lines)
    {
        if (Fault is not null || Uncommented is not [var header, _, ..] records)
        {
            return false;
        }

        SampledRecord[] rows = records[1..];
        int width = rows[0].Cells.Length;
        if (width < 2 || width - header.Cells.Length is not (0 or 1) || rows.Any(row => row.Cells.Length != width))
        {
            return false;
        }

        bool IsNumeric(int column) =>
            rows.All(row => NumberText.IsNumber(row[column]) || MissingWords.Default.Contains(row[column]));
        bool cutsNumbers = lines.Uncommented.Skip(1).All(line => NumberText.IsNumber(line[0]));
        bool hasQuotedNames = header.IsQuoted.All(isQuoted => isQuoted)
            && (header.Cells.Length > 1 || rows.All(row => row.IsQuoted[0]));
        return hasQuotedNames || (!cutsNumbers && Enumerable.Range(0, width).Count(IsNumeric) > 1);
    }

    /// <summary>Whether the separator only cuts through the values of a single column, as a comma cuts 26,5.</summary>
    private bool IsOneColumn(CsvSample lines, bool hasHeader)
    {
        bool cutsNumbers = Separator == ',' && hasHeader && Uncommented[0].Cells.Length == 1
            && lines.Records.Any(line => line.Line == Body[0].Line && NumberText.IsNumber(line.Cells[0]));
        int uncut = Uncommented.Count(record => record.Cells.Length == 1);
        return Fault is null && (cutsNumbers || (uncut > Body.Length && Uncommented[^1].Cells.Length == 1));
    }
}
