using System.Buffers;
using System.Text.RegularExpressions;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Decoding;

namespace BayesGlm.Data.Guessing;

/// <summary>What a line below the header is.</summary>
internal enum LineKind
{
    Row,
    Empty,
    Comment,

    /// <summary>Dashes under the header, or the fence that ends a table copied from Markdown.</summary>
    Rule,
    Units,
    RepeatedHeader,

    /// <summary>A footer if no row follows it, and otherwise a row.</summary>
    Remark,
}

/// <summary>Tells a table's rows from the other lines among them.</summary>
internal sealed partial class LineKinds(CsvLayout layout, MissingWords missing)
{
    private static readonly SearchValues<char> RuleCharacters = SearchValues.Create("-=+: ");

    private readonly int firstNamed = Math.Max(0, Array.FindIndex(layout.Names, name => name.Length > 0));
    private readonly bool startsWithNumbers = layout.NumericColumns.Contains(0);

    // Such as "(5 rows)", "(3 Zeilen betroffen)" and "5 rows selected."
    [GeneratedRegex(@"^(\(\d+ \p{L}[^,;]{1,40}\)|\d+ (rows?|record\(s\)) (selected|in set|affected|returned).{0,30})$")]
    private static partial Regex RowCount { get; }

    // Such as "Source: registry" and "* provisional".
    [GeneratedRegex(@"^(\p{L}[\p{L} ]{1,24}(: |:$|：)|[*†‡©※])")]
    private static partial Regex Footnote { get; }

    public LineKind Of(CsvTokenizer line, bool isFirst, bool followsGap)
    {
        if (line.FilledCount == 0)
        {
            return LineKind.Empty;
        }

        if (line.Line == layout.UnitsLine)
        {
            return LineKind.Units;
        }

        if ((line.Count == 1 && line[0] is "```") || (isFirst && layout.HasHeader && IsRule(line)))
        {
            return LineKind.Rule;
        }

        if (line[0] is ['#', ..] && IsComment(line))
        {
            return LineKind.Comment;
        }

        if (RepeatsHeader(line))
        {
            return LineKind.RepeatedHeader;
        }

        return IsRemark(line, followsGap) ? LineKind.Remark : LineKind.Row;
    }

    /// <summary>One dash is a placeholder, so a table of one column needs a longer line.</summary>
    private static bool IsRule(CsvTokenizer line)
    {
        int dashes = 0;
        for (int column = 0; column < line.FilledCount; column++)
        {
            if (line[column].ContainsAnyExcept(RuleCharacters) || line[column] is "+")
            {
                return false;
            }

            dashes += line[column].Count('-') + line[column].Count('=');
        }

        return dashes > 1;
    }

    /// <summary>A row may start with #12 or #REF!, so a comment must also fail to fit the table.</summary>
    private bool IsComment(CsvTokenizer line)
    {
        var first = line[0];
        if (layout.HasHashLabels || line.IsQuoted(0)
            || missing.Contains(first) || CategoryChecks.IsSpreadsheetError(first))
        {
            return false;
        }

        bool isWorded = first is "#" or [_, ' ' or '#', ..];
        if (line.FilledCount == 1)
        {
            return isWorded || startsWithNumbers || line.Count < layout.NamedCount;
        }

        return startsWithNumbers || line.FilledCount > layout.Names.Length || (isWorded && !HasNumbers(line));
    }

    private bool HasNumbers(CsvTokenizer line) =>
        layout.NumericColumns.Any(column => NumberText.IsNumber(line[column].ToString()));

    private bool RepeatsHeader(CsvTokenizer line)
    {
        for (int column = 0; column < layout.NamedCount; column++)
        {
            if (!line[column].TrimStart('\uFEFF').SequenceEqual(layout.Names[column]))
            {
                return false;
            }
        }

        return layout.HasHeader && layout.NamedCount > 0
            && (layout.NumericColumns is [] ? layout.NamedCount > 1 : !HasNumbers(line));
    }

    private bool IsRemark(CsvTokenizer line, bool followsGap)
    {
        int last = line.FilledCount - 1;
        if (last > firstNamed)
        {
            // A comma in a footnote divides it.
            return line[0].IndexOf(": ") > 0 && Footnote.IsMatch(line[0]) && !HasNumbers(line);
        }

        var text = line[last];
        if (layout.NamedCount - firstNamed < 2)
        {
            return RowCount.IsMatch(text) || (layout.NumericColumns is not [] && Footnote.IsMatch(text));
        }

        bool standsApart = followsGap || line.Count < layout.NamedCount;
        bool isSentence = text.Contains(' ') && standsApart && !NumberText.IsNumber(text.ToString());
        return isSentence || RowCount.IsMatch(text) || Footnote.IsMatch(text);
    }
}
