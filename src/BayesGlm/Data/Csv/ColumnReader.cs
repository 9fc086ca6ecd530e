using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Csv;

/// <summary>
/// Reads one column as numbers for as long as it can, without keeping its text.
/// In the rare case that the text turns out to matter, the column asks for a second pass over the file.
/// </summary>
internal sealed class ColumnReader(string name, bool isText, MissingWords missing, NumberCollector numberCollector)
{
    private NumberCollector? numbers = isText ? null : numberCollector;
    private TextCollector? text = new();
    private string? specialMarker;

    /// <summary>The cells as numbers, while they all are.</summary>
    public NumberCollector? Numbers => numbers;

    /// <summary>The column, once a pass has been enough for it.</summary>
    public StoredColumn? Column { get; private set; }

    /// <summary>The number of cells in this pass.</summary>
    public int Count { get; private set; }

    public void Add(ReadOnlySpan<char> cell)
    {
        Count++;
        if (numbers is not null)
        {
            AddNumber(numbers, cell);
        }

        text?.Add(cell);
    }

    /// <summary>Ends a pass. If it leaves no <see cref="Column"/>, all the cells must be added again.</summary>
    public void EndPass(NumberStyle style, Func<string, string> respell)
    {
        if (text is not null)
        {
            var interpreter = new TextInterpreter(style, missing);
            var cells = text.ToFactor(name, respell);
            Column = isText ? interpreter.AsText(cells) : interpreter.Interpret(cells);
        }
        else if (numbers?.SureMark(style) is { } mark)
        {
            string[] notes = specialMarker is null ? [] : [MissingWords.Note(name, specialMarker)];
            Column = new(new NumericVariable(name, numbers.ToArray(mark))) { Notes = notes };
        }

        numbers = null;
        text = Column is null ? new() : null;
        Count = 0;
    }

    private void AddNumber(NumberCollector collector, ReadOnlySpan<char> cell)
    {
        if (missing.Contains(cell))
        {
            collector.AddMissing();
            specialMarker ??= MissingWords.IsSpecial(cell) ? cell.ToString() : null;
        }
        else if (collector.TryAdd(cell))
        {
            text = null;
        }
        else
        {
            numbers = null;
        }
    }
}
