namespace BayesGlm.Data.Csv;

/// <summary>
/// Reads one column as numbers for as long as it can, without keeping its text.
/// In the rare case that the text turns out to matter, the column asks for a second pass over the file.
/// </summary>
internal sealed class ColumnReader(string name, bool isText, char? givenMark, int expectedRows)
{
    private NumberCollector? numbers = isText ? null : new(givenMark, expectedRows);
    private TextCollector? text = isText ? new(0) : null;
    private StoredColumn? finished;

    public char? DecimalMark => numbers?.DecimalMark;

    /// <summary>Adds a cell, which is empty for a missing value.</summary>
    public void Add(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
        {
            numbers?.AddMissing();
            text?.AddMissing();
        }
        else if (numbers?.TryAdd(cell) != true)
        {
            text ??= numbers is { HasNumbers: false } ? new(numbers.Count) : null;
            numbers = null;
            text?.Add(cell);
        }
    }

    /// <summary>Ends a pass. If false, the column must be given all its cells again.</summary>
    public bool TryFinish(NumberStyle style)
    {
        if (text is not null)
        {
            var factor = text.ToFactor(name);
            finished = isText ? new(factor) : TextInterpreter.Interpret(factor, style);
        }
        else if (numbers is { HasLongIntegers: false, HasPointsAsGroups: false } && numbers.ToArray(style) is { } values)
        {
            finished = new(new NumericVariable(name, values));
        }

        (numbers, text) = (null, finished is null ? new(0) : null);
        return finished is not null;
    }

    public StoredColumn ToColumn() => finished!;
}
