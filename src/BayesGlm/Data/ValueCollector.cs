using System.Globalization;

namespace BayesGlm.Data;

/// <summary>Gathers one column of values whose type is known only at run time.</summary>
internal sealed class ValueCollector(string name)
{
    private readonly List<double> numbers = [];

    // Null while every value is a number that a double holds, so that such a column keeps no boxes.
    private List<object?>? values;

    public void Add(object? value)
    {
        value = value is DBNull ? null : value;
        if (values is null && AsDouble(value) is { } number)
        {
            numbers.Add(number);
            return;
        }

        values ??= [.. numbers.Select(earlier => double.IsNaN(earlier) ? null : (object)earlier)];
        values.Add(value);
    }

    public StoredColumn ToColumn()
    {
        if (values is null)
        {
            return new(new NumericVariable(name, [.. numbers]));
        }

        object[] present = [.. values.OfType<object>()];
        if (present.All(value => value is bool))
        {
            return new(Factors.FromLogical(name, values.Cast<bool?>()));
        }

        if (present.All(value => value is Enum && value.GetType() == present[0].GetType()))
        {
            return new(Factors.FromEnums(name, values.Cast<Enum?>()));
        }

        var text = Factors.FromText(name, values.Select(Label));
        if (present.All(IsNumber))
        {
            double[] rounded = [.. values.Select(value => AsDouble(value) ?? Convert.ToDouble(value, CultureInfo.InvariantCulture))];
            return StoredColumn.WithExactLabels(rounded, text);
        }

        return present.All(IsText) ? new(text)
            : present.All(IsDate) ? StoredColumn.FromDates(text)
            : new(text) { Objection = WhyUnfit(values) };
    }

    private static double? AsDouble(object? value) => value switch
    {
        null => double.NaN,
        double number => number,
        Half number => (double)number,
        float or int or short or sbyte or uint or ushort or byte => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        long or ulong or decimal when Convert.ToDouble(value, CultureInfo.InvariantCulture) is var number
            && Math.Abs(number) < StoredColumn.FirstInexactInteger => number,
        _ => null,
    };

    private static bool IsNumber(object value) => value is long or ulong or decimal || AsDouble(value) is not null;

    private static bool IsText(object value) => value is string or char or Guid;

    private static bool IsDate(object value) => value is DateTime or DateTimeOffset or DateOnly or TimeOnly or TimeSpan;

    private static string? Label(object? value) => value switch
    {
        _ when AsDouble(value) is { } number => double.IsNaN(number) ? null : Factors.Label(number),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private string WhyUnfit(List<object?> cells)
    {
        int stray = cells.FindIndex(value => value is not null && !IsNumber(value));
        return cells.OfType<object>().Any(IsNumber)
            ? $"Column {Quoted.Text(name)} holds numbers, but {Dataset.RowName(stray)} has {Quoted.Text(Label(cells[stray]) ?? "")}. Correct it, or make it null."
            : $"Column {Quoted.Text(name)} holds values of type {cells[stray]!.GetType().Name}, or of several types. Convert them to numbers or to text.";
    }
}
