namespace BayesGlm.Data.Csv;

/// <summary>What a file as a whole says about its decimal mark. It settles columns such as 12,500 and 1.234, which read two ways.</summary>
internal sealed record NumberStyle(char? GivenMark, char Separator, bool ShowsPoint, bool ShowsComma)
{
    /// <summary>The decimal mark of a column whose numbers all read two ways and contain the given mark; null if nothing tells.</summary>
    public char? DecimalMark(char written, bool looksGrouped) => (written, ShowsPoint, ShowsComma) switch
    {
        (',', false, false) when looksGrouped => '.',
        ('.', false, false) when looksGrouped && Separator != ',' => Separator == ';' ? ',' : null,

        // Between commas, "1,2" may be a list, which is too little to turn 1.234 into a thousand.
        ('.', false, true) => Separator == ',' ? null : ',',

        // Spreadsheets write semicolons where the comma is the decimal mark, but so do some programs that write points.
        ('.', false, false) => Separator == ';' ? null : '.',
        (',', false, false) => Separator == ';' ? ',' : null,
        ('.', true, _) or (',', true, false) => '.',
        (',', false, true) => ',',
        _ => null,
    };
}
