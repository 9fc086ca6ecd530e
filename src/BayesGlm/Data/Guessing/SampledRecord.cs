using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Guessing;

/// <summary>
/// A record that is not empty. Those with no empty row between them have the same <paramref name="Block"/>.
/// </summary>
internal sealed record SampledRecord(string[] Cells, bool[] IsQuoted, int Line, int Block)
{
    /// <summary>A cell, which is empty past the end of the record.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int Filled => Cells.Count(cell => cell.Length > 0);

    public bool IsComment => Cells[0] is "#" or ['#', ' ' or '#', ..] && !IsQuoted[0];

    /// <summary>Whether it starts like a comment, or like a detail such as "Exported:".</summary>
    public bool IsRemark => Cells[0] is ['#', ' ' or '#', ..] or [.., ':'];

    public bool HasNumbers => Cells.Any(NumberText.IsNumber);

    public bool HasBareNumbers => Cells.Where((_, column) => !IsQuoted[column]).Any(NumberText.IsNumber);

    /// <summary>Whether a cell holds the start of a quoted one, so that another separator must divide them.</summary>
    public bool HidesQuotedCell => Cells.Where((_, column) => !IsQuoted[column])
        .Any(cell => CsvSample.Separators.Any(separator => cell.Contains($"{separator}\"", StringComparison.Ordinal)));
}
