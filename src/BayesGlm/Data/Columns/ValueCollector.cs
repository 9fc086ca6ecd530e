using System.Numerics;
using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Columns;

/// <summary>Gathers one column of values whose type is known only at run time.</summary>
internal sealed class ValueCollector(string name)
{
    private readonly List<double> numbers = [];

    // Null while every value is a number that a double holds, so that such a column keeps no boxes.
    private List<object?>? values;

    /// <summary>Whether earlier rows of the column, which are not here, were numbers.</summary>
    public bool FollowsNumbers { get; init; }

    public static StoredColumn Collect<T>(string name, IEnumerable<T> values)
    {
        var collector = new ValueCollector(name);
        foreach (T value in values)
        {
            collector.Add(value);
        }

        return collector.ToColumn();
    }

    /// <summary>Adds a value as a file would have it.</summary>
    public void Add(object? value) => AddVerbatim(value is string text ? DeclaredText.Trimmed(text) : value);

    /// <summary>Adds a value as a scorer reads it from a record.</summary>
    public void AddVerbatim(object? value)
    {
        value = value switch { float single => ShortestDecimal.Of(single), DBNull => null, _ => value };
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
            return StoredColumn.WithExactLabels([.. values.Select(Rounded)], text);
        }

        if (!FollowsNumbers && present.All(value => value is string or char or Guid))
        {
            return DeclaredText.Check(text);
        }

        return present.All(IsDate) ? StoredColumn.FromDates(text) : Mixed(text, present);
    }

    private static double? AsDouble(object? value) => value switch
    {
        null => double.NaN,
        double number => number,
        Half number => (double)number,
        int or short or sbyte or uint or ushort or byte => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        _ when IsLong(value) && Rounded(value) is var number && Math.Abs(number) < NumberText.FirstInexactInteger =>
            number,
        _ => null,
    };

    /// <summary>Whether its type may hold more digits than a double.</summary>
    private static bool IsLong(object value) => value is long or ulong or decimal or BigInteger or Int128 or UInt128;

    private static double Rounded(object? value) => value switch
    {
        long or ulong or decimal => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        BigInteger number => (double)number,
        Int128 number => (double)number,
        UInt128 number => (double)number,
        _ => AsDouble(value)!.Value,
    };

    private static bool IsNumber(object value) => IsLong(value) || AsDouble(value) is not null;

    private static bool IsDate(object value) => value is DateTime or DateTimeOffset or DateOnly or TimeOnly or TimeSpan;

    private static string? Label(object? value) => value switch
    {
        string text => text,
        _ when AsDouble(value) is { } number => double.IsNaN(number) ? null : Factors.Label(number),
        DateTime date => DateColumn.Label(date),
        DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>A column with no one type, as SQLite allows. Among numbers, NA can only be a missing value.</summary>
    private StoredColumn Mixed(FactorVariable text, object[] present)
    {
        string subject = $"Column {Quoted.Text(name)}";
        if (!FollowsNumbers && !present.Any(IsNumber))
        {
            string type = present[0].GetType().Name;
            return Unfit($"{subject} holds values of type {type}, or of several types. "
                + "Convert them to numbers or to text.");
        }

        int stray = values!.FindIndex(value => value is not null && !IsNumber(value) && !IsMarker(value));
        if (stray >= 0)
        {
            string found = Quoted.Text(Label(values[stray]) ?? "");
            return Unfit($"{subject} holds numbers, but {Quoted.Row(stray)} has {found}. "
                + "Correct it or make it null; Dataset.WithNumbers converts text that reads as numbers.");
        }

        string marker = Quoted.Text((string)present.First(IsMarker));
        string note = $"{subject} has {marker} among its numbers, which is read as a missing value.";
        return Collect(name, values.Select(value => IsMarker(value) ? null : value)).Noting([note]);

        StoredColumn Unfit(string objection) => new(text) { Objection = objection };

        static bool IsMarker(object? value) => value is string word && MissingWords.Default.Contains(word);
    }
}
