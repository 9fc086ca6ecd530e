namespace BayesGlm.Data.Csv;

/// <summary>Where the table is in a file. A column that the header does not name has an empty name.</summary>
internal sealed record CsvLayout(char Separator, int FirstLine, bool HasHeader, string[] Names)
{
    /// <summary>The number of columns up to the last that has a name.</summary>
    public int NamedCount { get; } = Array.FindLastIndex(Names, name => name.Length > 0) + 1;

    public static CsvLayout Of(CsvSample sample, CsvOptions options, MissingWords missing)
    {
        if (sample.Records is [])
        {
            throw sample.Fault ?? new GlmException("The file is empty. It needs a line of column names, then a line for each row.");
        }

        if (!options.HasHeader)
        {
            var first = sample.Records[0];
            return new(sample.Separator, first.Line, false, [.. first.Cells.Select((cell, column) => cell.Length == 0 ? "" : Dataset.NameOrPosition(null, column))]);
        }

        var header = options.SkipLines is null ? FindHeader(sample, missing) : sample.Records[0];
        if (options.SkipLines is null && header.HasNumbers && header.Cells.All(cell => missing.Contains(cell) || NumberText.IsNumber(cell)))
        {
            throw GlmException.Of(
                $"Line {header.Line} holds numbers where the column names should be. Add a line of names, or set CsvOptions.HasHeader to false; if these are the names, set CsvOptions.SkipLines to {header.Line - 1}.");
        }

        string[] names = HasRowNames(sample, header) ? ["", .. header.Cells] : [.. header.Cells];

        // This is what pandas calls an index that it has read and written again.
        names[0] = names[0] == "Unnamed: 0" ? "" : names[0];
        return new(sample.Separator, header.Line, true, names);
    }

    /// <summary>The header is a line of words above the data that names every column in use, save perhaps an index.</summary>
    private static SampledRecord FindHeader(CsvSample sample, MissingWords missing)
    {
        var (records, body) = (sample.Records, sample.Body);
        int width = body[0].Cells.Length;

        // Titles are at the top, so the later records show best what the table is like.
        var later = body[(body.Length / 2)..];
        int[] used = [.. Enumerable.Range(0, width).Where(column => 2 * later.Count(record => record[column].Length > 0) > later.Length)];
        int[] numeric = [.. used.Where(column => 2 * later.Count(record => NumberText.IsNumber(record[column])) >= later.Length)];
        bool NamesAll(SampledRecord record) => used.All(column => column == 0 || record[column].Length > 0);
        bool IsData(SampledRecord record) =>
            NamesAll(record) && numeric.All(column => missing.Contains(record[column]) || NumberText.IsNumber(record[column]));

        SampledRecord[] above = numeric.Length == 0 ? [] : [.. records.TakeWhile(record => !IsData(record))];
        var candidates = above.Where(record => NamesAll(record) && !record.HasNumbers);

        // Within a block the first is the header and the next may give units.
        return (used is [0] ? NameOfOnlyColumn(candidates) : candidates.MaxBy(record => (!record.IsRemark, record.Block)))
            ?? above.Where(record => record.Filled > 1 && 2 * record.Filled >= used.Length).MaxBy(record => (record.Filled, record.Block))
            ?? records.Find(record => NamesAll(record) || (2 * record.Filled > used.Length && record.Filled > 1))
            ?? records[0];
    }

    /// <summary>A title may stand above the name, and units or a stray cell such as "about 26" below it: the name is the last that reads like one.</summary>
    private static SampledRecord? NameOfOnlyColumn(IEnumerable<SampledRecord> candidates) =>
        candidates.GroupBy(record => record.Block).LastOrDefault() is { } block
            ? block.LastOrDefault(record => record[0] is [var first, ..] text && char.IsLetter(first) && !text.Split(' ').Any(NumberText.IsNumber), block.First())
            : null;

    /// <summary>R's write.table leaves the row names out of the header. Between commas only quoted ones count, lest 2,5 pass for two cells.</summary>
    private static bool HasRowNames(CsvSample sample, SampledRecord header)
    {
        SampledRecord[] rows = [.. sample.Records.Where(record => record.Line > header.Line)];
        return rows.Any(row => row.Cells[^1].Length > 0)
            && rows.All(row => row.Cells.Length == header.Cells.Length + 1 && (row.StartsQuoted || sample.Separator != ','))
            && rows.DistinctBy(row => row[0]).Count() == rows.Length;
    }
}
