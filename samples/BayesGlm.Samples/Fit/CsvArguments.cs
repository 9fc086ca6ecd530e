using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text;

namespace BayesGlm.Samples.Fit;

/// <summary>The options that override what is worked out from the file.</summary>
internal sealed class CsvArguments
{
    private readonly Option<char?> separator = new("--separator") { Description = "The character between cells, or tab.", HelpName = "character", CustomParser = Character };
    private readonly Option<char?> decimalMark = new("--decimal-mark") { Description = "A point or a comma.", HelpName = "character", CustomParser = Character };
    private readonly Option<Encoding?> encoding = new("--encoding") { Description = "Such as windows-1251.", HelpName = "name", CustomParser = NamedEncoding };
    private readonly Option<int?> skipLines = new("--skip-lines") { Description = "The number of lines above the table.", HelpName = "count", CustomParser = Count };
    private readonly Option<bool> noHeader = new("--no-header") { Description = "The table has no names: call its columns V1, V2 and so on." };
    private readonly Option<int?> rowLimit = new("--row-limit") { Description = "The most rows to read.", HelpName = "count", CustomParser = Count };
    private readonly Option<string[]> missing = new("--missing") { Description = "What else marks a missing value, besides NA and the like. May be repeated.", HelpName = "text" };
    private readonly Option<bool> keepNa = new("--keep-na") { Description = "Read NA, NULL and the like as text, not as missing values." };
    private readonly Option<string[]> text = new("--text") { Description = "A column to read as a factor. May be repeated.", HelpName = "column" };
    private readonly Option<bool> keepTotals = new("--keep-totals") { Description = "Read as data the rows that seem to be totals." };
    private readonly Option<bool> dropTotals = new("--drop-totals") { Description = "Leave out the rows that seem to be totals, even if in doubt." };

    public Option[] Options => [separator, decimalMark, encoding, skipLines, noHeader, rowLimit, keepTotals, dropTotals, missing, keepNa, text];

    public CsvOptions Read(ParseResult line) => new()
    {
        Separator = line.GetValue(separator),
        DecimalMark = line.GetValue(decimalMark),
        Encoding = line.GetValue(encoding),
        SkipLines = line.GetValue(skipLines),
        HasHeader = !line.GetValue(noHeader),
        RowLimit = line.GetValue(rowLimit),
        KeepTotals = line.GetValue(keepTotals) == line.GetValue(dropTotals) ? null : line.GetValue(keepTotals),
        MissingValues = [.. line.GetValue(keepNa) ? [] : new CsvOptions().MissingValues, .. line.GetValue(missing) ?? []],
        TextColumns = line.GetValue(text) ?? [],
    };

    private static int? Count(ArgumentResult result)
    {
        if (!int.TryParse(result.Tokens[0].Value, NumberStyles.None, CultureInfo.InvariantCulture, out int count))
        {
            result.AddError($"'{result.Tokens[0].Value}' is not a count. Give a whole number from 0.");
        }

        return count;
    }

    private static char? Character(ArgumentResult result)
    {
        string value = result.Tokens[0].Value is "tab" or @"\t" ? "\t" : result.Tokens[0].Value;
        if (value.Length != 1)
        {
            result.AddError($"'{value}' is not one character.");
        }

        return value.FirstOrDefault();
    }

    private static Encoding? NamedEncoding(ArgumentResult result)
    {
        string name = result.Tokens[0].Value;
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            result.AddError($"'{name}' is not a known encoding.");
            return null;
        }
    }
}
