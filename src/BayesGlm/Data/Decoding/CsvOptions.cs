using System.Text;
using BayesGlm.Data.Cells;

namespace BayesGlm;

/// <summary>
/// Overrides what <see cref="Dataset.ReadCsv(string, CsvOptions?, CancellationToken)"/> would work out from the file.
/// </summary>
public sealed class CsvOptions
{
    /// <summary>
    /// The character between cells. By default it is the one of tab, semicolon, bar, comma and space that best divides
    /// the first lines.
    /// </summary>
    public char? Separator { get; init; }

    /// <summary>'.' or ','; the other may then group thousands. By default the numbers themselves tell.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The encoding of a file or stream that has no byte-order mark. By default it is UTF-8, UTF-16 or Windows-1252,
    /// whichever fits.
    /// </summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The number of lines above the table. By default titles and notes are recognised.</summary>
    public int? SkipLines { get; init; }

    /// <summary>
    /// Whether the table starts with the names of its columns, as it does by default. If not, they are V1, V2 and so
    /// on.
    /// </summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>
    /// The most rows to read; by default all. With a limit, totals are kept unless <see cref="KeepTotals"/> is false.
    /// </summary>
    public int? RowLimit { get; init; }

    /// <summary>
    /// Whether rows that add up or average other rows are data. By default those that are proved to be totals are left
    /// out, and a model refuses those in doubt. True keeps them all; false leaves out those in doubt too.
    /// </summary>
    public bool? KeepTotals { get; init; }

    /// <summary>
    /// What marks a missing value besides an empty cell, in any case. By default NA, NaN, N/A, #N/A, &lt;NA&gt;, NULL,
    /// a full stop, \N and #NULL! do.
    /// </summary>
    public IReadOnlyList<string> MissingValues
    {
        get;
        init => field = [.. value];
    } = [.. MissingWords.Usual];

    /// <summary>The columns to read as factors whatever they look like, such as postal codes.</summary>
    public IReadOnlyList<string> TextColumns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>These options for the text made from a workbook's sheet, with more columns read as text.</summary>
    internal CsvOptions ForSheet(string[] moreTextColumns) => new()
    {
        Separator = '\t',
        DecimalMark = DecimalMark,
        SkipLines = SkipLines,
        HasHeader = HasHeader,
        RowLimit = RowLimit,
        KeepTotals = KeepTotals,
        MissingValues = MissingValues,
        TextColumns = [.. TextColumns, .. moreTextColumns],
    };

    internal void Validate()
    {
        if (Separator is '"' or '\r' or '\n')
        {
            throw new GlmException("CsvOptions.Separator cannot be a quotation mark or a line break.");
        }

        if (DecimalMark is not (null or '.' or ','))
        {
            throw new GlmException("CsvOptions.DecimalMark must be '.' or ','.");
        }

        if (MissingValues.Contains(null) || TextColumns.Contains(null))
        {
            throw GlmException.Of(
                $"CsvOptions.MissingValues and CsvOptions.TextColumns cannot hold null.",
                $"An empty cell is always missing.");
        }

        if (SkipLines < 0 || RowLimit < 0)
        {
            throw new GlmException("CsvOptions.SkipLines and CsvOptions.RowLimit cannot be negative.");
        }
    }
}
