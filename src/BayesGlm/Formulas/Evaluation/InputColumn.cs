using BayesGlm.Data.Columns;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>A column of the user's data that an encoding reads.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Kind">What it held when the model was made.</param>
/// <param name="Levels">Its levels if it is a factor or logical; null if it is numeric.</param>
internal sealed record InputColumn(string Name, ValueKind Kind, string[]? Levels)
{
    public bool IsNumeric => Kind == ValueKind.Number;

    /// <summary>What the column held, for a message.</summary>
    public string Contents => Kind switch
    {
        ValueKind.Number => "numbers",
        ValueKind.Logical => "true and false",
        _ => "categories",
    };

    public static InputColumn Of(Variable column) =>
        new(column.Name, KindOf(column), (column as FactorVariable)?.Levels);

    public static ValueKind KindOf(Variable column) => column switch
    {
        FactorVariable { IsLogical: true } => ValueKind.Logical,
        FactorVariable => ValueKind.Level,
        _ => ValueKind.Number,
    };

    /// <summary>A column of this kind with no rows, against which expressions can be compiled.</summary>
    public Variable Empty() =>
        Levels is null
            ? new NumericVariable(Name, [])
            : new FactorVariable(Name, [], Levels, Kind == ValueKind.Logical);

    /// <summary>
    /// This column of new rows, as the kind it was. A few rows may look like another kind, as labels of digits do.
    /// </summary>
    public Variable ReadFrom(Dataset rows)
    {
        if (Kind == ValueKind.Level)
        {
            return ReadLabels(rows.Stored(Name));
        }

        Variable column = rows.Stored(Name).RequireFit();
        if (KindOf(column) == Kind)
        {
            return column;
        }

        double[] values = column.ToNumbers();
        bool isText = KindOf(column) == ValueKind.Level;
        int misfit = Array.FindIndex(values, value => !double.IsNaN(value) && (isText || value is not (0 or 1)));
        if (misfit >= 0)
        {
            string found = column is FactorVariable text ? text.LevelAt(misfit) : RText.Number(values[misfit]);
            throw Misfit(found, Quoted.Row(misfit));
        }

        return IsNumeric ? new NumericVariable(Name, values) : Evaluation.Levels.OfTruths(Name, values);
    }

    public GlmException Misfit(string found, string place) => new(
        $"Column {Quoted.Text(Name)} held {Contents} when the model was made, but {place} holds {Quoted.Text(found)}. "
        + "Give it the same type.");

    /// <summary>
    /// Not all sources trim their text, so a label stands for the level that differs from it only in padding.
    /// </summary>
    public Func<string, string> IgnoringPadding()
    {
        HashSet<string> exact = [.. Levels ?? []];
        var unambiguous = exact.GroupBy(level => level.Trim()).Where(alike => alike.Count() == 1);
        Dictionary<string, string> byTrimmed = unambiguous.ToDictionary(alike => alike.Key, Enumerable.First);
        var bySpan = byTrimmed.GetAlternateLookup<ReadOnlySpan<char>>();
        return label =>
            !exact.Contains(label) && bySpan.TryGetValue(label.AsSpan().Trim(), out string? level) ? level : label;
    }

    /// <summary>
    /// Reading 01 as a number, or F as false, loses the spelling, and the row would pass for another level or none.
    /// </summary>
    private FactorVariable ReadLabels(StoredColumn column)
    {
        FactorVariable labels = column.Labels();
        if (column.HasOwnLabels || KindOf(column.Variable) == ValueKind.Level)
        {
            return RequireOwnSpelling(WithOwnPadding(labels));
        }

        foreach (string level in Levels!)
        {
            string label = TextInterpreter.Respelled(level);
            int code = label == level ? -1 : Array.IndexOf(labels.Levels, label);
            if (code >= 0 && labels.Codes.IndexOf(code) is >= 0 and int row)
            {
                throw GlmException.Of(
                    $"Column {Quoted.Text(Name)} held text when the model was made,",
                    $"but {Quoted.Row(row)} holds the value {label},",
                    $"which may stand for the level {Quoted.Text(level)}.",
                    $"Give it as text; for a file, list it in CsvOptions.TextColumns.");
            }
        }

        return new(Name, labels.Codes, labels.Levels);
    }

    private FactorVariable RequireOwnSpelling(FactorVariable labels)
    {
        if (labels.Levels != Levels && NumeralSpellings.Of(this) is { } numbers)
        {
            for (int code = 0; code < labels.Levels.Length; code++)
            {
                string label = labels.Levels[code];
                if (numbers.Respelled(label) is not null && labels.Codes.IndexOf(code) is >= 0 and int row)
                {
                    throw numbers.Doubt(label, Quoted.Row(row));
                }
            }
        }

        return labels;
    }

    private FactorVariable WithOwnPadding(FactorVariable labels)
    {
        static bool IsPadded(string text) => text.AsSpan().Trim().Length < text.Length;
        return labels.Levels.Any(IsPadded) || Levels!.Any(IsPadded)
            ? Factors.Relabelled(labels, IgnoringPadding())
            : labels;
    }
}
