using System.Text.RegularExpressions;
using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Guessing;

/// <summary>Finds the header: words above the data that name every column in use, save perhaps an index.</summary>
internal sealed partial class HeaderSearch
{
    private readonly List<SampledRecord> records;
    private readonly MissingWords missing;
    private readonly int[] used;
    private readonly bool isSpaced;

    public HeaderSearch(CsvSample sample, MissingWords missing)
    {
        this.missing = missing;
        records = sample.Records;
        isSpaced = sample.Separator == ' ';

        // Titles are at the top, so the later records show best what the table is like.
        var later = sample.Body[(sample.Body.Length / 2)..];
        bool IsMostlyFilled(int column) => 2 * later.Count(record => record[column].Length > 0) > later.Length;
        used = [.. Enumerable.Range(0, later[0].Cells.Length).Where(IsMostlyFilled)];
        Numeric = [.. used.Where(column => 2 * later.Count(record => IsQuantity(record[column])) >= later.Length)];
    }

    /// <summary>The columns that hold mostly numbers.</summary>
    public int[] Numeric { get; }

    // What can only be a unit: anything in brackets, a sign, or a symbol of several letters.
    [GeneratedRegex(@"^([(\[].{1,20}[)\]]|[%‰°\p{Sc}][CF]?"
        + @"|[kmµμn]g|[kcmµμn]m[23²³]?|[md][lL]|lbs?|ms|mmHg|kWh?|kPa|ha|USD|EUR|GBP|\p{L}{1,4}/\p{L}{1,3}[23²³]?)$")]
    private static partial Regex UnitSymbol { get; }

    // What may be a unit or a name.
    [GeneratedRegex(@"^(-?|\p{L}|count|number|no\.|min|(year|month|week|day|hour|minute|second|unit|point)s?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UnitWord { get; }

    public SampledRecord Find()
    {
        SampledRecord[] above = Numeric is [] ? [] : [.. records.TakeWhile(record => !IsData(record))];
        if (isSpaced && above is [.., var last] && above.All(record => record[0] == "#"))
        {
            // Spaces cut the mark off a comment, and the last comment has the names.
            return last;
        }

        SampledRecord[] candidates = [.. above.Where(record => NamesAll(record) && !record.HasNumbers)];

        // An empty line may also stand between the header and its units, or a first row that has only placeholders for
        // numbers.
        bool HasPlaceholders(SampledRecord record) => Numeric.All(column => !record[column].Any(char.IsLetter));
        var names = candidates.Where((record, index) => index == 0 || !(GivesUnits(record) || HasPlaceholders(record)));
        var halfFilled = above.Where(record => record.Filled > 1 && 2 * record.Filled >= used.Length);
        return (used is [0] ? NameOfOnlyColumn(candidates) : names.MaxBy(record => (!record.IsRemark, record.Block)))
            ?? halfFilled.MaxBy(record => (record.Filled, record.Block))
            ?? records.Find(record => !record[0].StartsWith("# ", StringComparison.Ordinal) && NamesMost(record))
            ?? records[0];
    }

    /// <summary>
    /// Whether a would-be header is only the first row: it has numbers, and any words in it recur below. Years that are
    /// quoted, above numbers that are not, are names.
    /// </summary>
    public bool IsFirstOf(SampledRecord[] rows, SampledRecord header)
    {
        if (!header.HasNumbers || (!header.HasBareNumbers && rows.Any(row => row.HasBareNumbers)))
        {
            return false;
        }

        SampledRecord[] others = Array.FindAll(rows, row => !row.Cells.SequenceEqual(header.Cells));
        bool Recurs(int column) => others.Any(row => row[column] == header[column]);
        bool IsWord(string cell) => !missing.Contains(cell) && !NumberText.IsNumber(cell);
        return Enumerable.Range(0, header.Cells.Length).Where(column => IsWord(header[column])).All(Recurs);
    }

    /// <summary>Whether it fills the table's columns and has a number where they do.</summary>
    public bool LooksLikeRow(SampledRecord record) =>
        !record.IsRemark && used.Length > 1 && NamesAll(record)
        && Numeric.Any(column => NumberText.IsNumber(record[column]));

    /// <summary>One stray cell may be a slip, so it takes two columns of numbers.</summary>
    public bool GivesUnits(SampledRecord record)
    {
        var cells = Numeric.Select(column => record[column]);
        return Numeric.Length > 1
            && cells.All(cell => UnitSymbol.IsMatch(cell) || UnitWord.IsMatch(cell))
            && cells.Any(cell => UnitSymbol.IsMatch(cell) && !missing.Contains(cell) && !cell.Any(char.IsAsciiDigit));
    }

    /// <summary>
    /// A title may stand above the name, and units or a stray cell such as "about 26" below it: the name is the last
    /// that reads like one.
    /// </summary>
    private static SampledRecord? NameOfOnlyColumn(IEnumerable<SampledRecord> candidates)
    {
        static bool IsName(string text) =>
            text is [var first, ..] && char.IsLetter(first) && !text.Split(' ').Any(NumberText.IsNumber);
        var block = candidates.GroupBy(record => record.Block).LastOrDefault();
        return block?.LastOrDefault(record => IsName(record[0]), block.First());
    }

    private static bool IsQuantity(string cell) =>
        NumberText.IsNumber(cell) || Amount.Of(cell) is { IsMoney: true } or { IsPercent: true };

    private bool NamesAll(SampledRecord record) => used.All(column => column == 0 || record[column].Length > 0);

    private bool NamesMost(SampledRecord record) =>
        NamesAll(record) || (2 * record.Filled > used.Length && record.Filled > 1);

    private bool IsData(SampledRecord record) =>
        NamesAll(record) && Numeric.All(column => missing.Contains(record[column]) || IsQuantity(record[column]));
}
