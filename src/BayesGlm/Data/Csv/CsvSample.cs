namespace BayesGlm.Data.Csv;

/// <summary>The first records of a file as one separator divides them, from which the separator and the header are chosen.</summary>
internal sealed class CsvSample
{
    private const int MostRecords = 200;
    private const int MostCharacters = 1_000_000;

    // Of separators that fit equally well, the first wins: commas occur most in text and in numbers.
    private const string Separators = "\t;|,";

    private CsvSample(TextSource source, char separator, int skippedLines)
    {
        Separator = separator;
        using var tokens = new CsvTokenizer(source.Open(), separator);
        tokens.SkipLines(skippedLines);
        try
        {
            for (int size = 0, gaps = 0; Records.Count < MostRecords && (size < MostCharacters || Records.Count < 3) && tokens.Read();)
            {
                if (tokens.FilledCount == 0)
                {
                    gaps++;
                    continue;
                }

                string[] cells = [.. Enumerable.Range(0, tokens.Count).Select(index => TextCollector.Composed(tokens[index]))];
                Records.Add(new(cells, tokens.Line, gaps, tokens.StartsQuoted));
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

    /// <summary>The largest set of records that have the same number of cells, more than one unless all have one.</summary>
    public SampledRecord[] Body => field ??=
        [.. Records.GroupBy(record => record.Cells.Length).MaxBy(group => (group.Key > 1, group.Count(), group.Last().Line)) ?? Enumerable.Empty<SampledRecord>()];

    public static CsvSample Take(TextSource source, CsvOptions options)
    {
        int skipped = options.SkipLines ?? 0;
        var lines = new CsvSample(source, CsvTokenizer.NoSeparator, skipped);
        if (lines.Records is [{ Cells: [{ Length: 4 or 5 } hint], Line: var line }, ..] && hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
        {
            // A tab has been trimmed as padding.
            return new(source, options.Separator ?? (hint.Length == 5 && hint[4] != '"' ? hint[4] : '\t'), line);
        }

        if (options.Separator is { } given)
        {
            return new(source, given, skipped);
        }

        CsvSample[] samples = [.. Separators.Select(separator => new CsvSample(source, separator, skipped))];
        var best = samples.Where(sample => sample.Body is [{ Cells.Length: > 1 }, ..]).MaxBy(sample => sample.Body.Length);
        if (best is null)
        {
            return samples.FirstOrDefault(sample => sample.Fault is not null) ?? lines;
        }

        return best.IsOneColumn(lines, options.HasHeader) ? lines : best;
    }

    /// <summary>Whether the separator only cuts through the values of a single column, as a comma cuts 26,5.</summary>
    private bool IsOneColumn(CsvSample lines, bool hasHeader)
    {
        bool cutsNumbers = Separator == ',' && hasHeader && Records[0].Cells.Length == 1
            && lines.Records.Any(line => line.Line == Body[0].Line && NumberText.IsNumber(line.Cells[0]));
        int uncut = Records.Count(record => record.Cells.Length == 1);
        return Fault is null && (cutsNumbers || (uncut > Body.Length && Records[^1].Cells.Length == 1));
    }
}
