using System.Globalization;
using System.Runtime.InteropServices;

namespace BayesGlm.Data;

/// <summary>Makes factors from values, and reorders their levels.</summary>
internal static class Factors
{
    public static FactorVariable FromText(string name, IEnumerable<string?> values) =>
        Encode(name, values.Select(value => (value!, value is null)), StringComparer.Ordinal, text => text);

    public static FactorVariable FromEnums(string name, IEnumerable<Enum?> values) =>
        Encode(name, values.Select(value => (value!, value is null)), Comparer<Enum>.Default, value => value.ToString());

    public static FactorVariable FromNumbers(NumericVariable numbers) =>
        Encode(numbers.Name, numbers.Values.Select(value => (value, double.IsNaN(value))), Comparer<double>.Default, Label);

    public static FactorVariable FromLogical(string name, IEnumerable<bool?> values) =>
        new(name, [.. values.Select(value => value switch { null => -1, false => 0, true => 1 })], FactorVariable.LogicalLevels, isLogical: true);

    /// <summary>A number as a level: the shortest text that reads back as it. Adding zero turns -0 into 0.</summary>
    public static string Label(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : (value + 0.0).ToString(CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>Sorts values that were coded in order of appearance. It takes over both arrays.</summary>
    public static FactorVariable Sorted<T>(string name, int[] codes, T[] values, IComparer<T> order, Func<T, string> label)
    {
        int[] oldCodes = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, oldCodes, order);
        int[] newCodes = new int[values.Length];
        for (int code = 0; code < oldCodes.Length; code++)
        {
            newCodes[oldCodes[code]] = code;
        }

        foreach (ref int code in codes.AsSpan())
        {
            code = code < 0 ? -1 : newCodes[code];
        }

        return new(name, codes, [.. values.Select(label)]);
    }

    public static FactorVariable WithReference(FactorVariable factor, string level) =>
        factor.Levels.Contains(level)
            ? WithLevels(factor, [level, .. factor.Levels.Where(other => other != level)])
            : throw GlmException.Of(
                $"Column {Quoted.Text(factor.Name)} has no level {Quoted.Text(level)}. {NearestName.Hint(level, factor.Levels, "levels")}");

    public static FactorVariable WithLevels(FactorVariable factor, string[] levels)
    {
        var positions = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (string level in levels)
        {
            if (!positions.TryAdd(level, positions.Count))
            {
                throw GlmException.Of($"The levels for column {Quoted.Text(factor.Name)} give {Quoted.Text(level)} twice. List each once.");
            }
        }

        int[] newCodes = Array.ConvertAll(factor.Levels, level => positions.GetValueOrDefault(level, -1));
        int lost = Array.FindIndex(factor.Codes, code => code >= 0 && newCodes[code] < 0);
        if (lost >= 0)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(factor.Name)} has {Quoted.Text(factor.Levels[factor.Codes[lost]])} in {Dataset.RowName(lost)}, which is not among the levels given. List it, or remove its rows with Dataset.Where.");
        }

        bool staysLogical = factor.IsLogical && levels.SequenceEqual(factor.Levels);
        return new(factor.Name, Array.ConvertAll(factor.Codes, code => code < 0 ? -1 : newCodes[code]), levels, staysLogical);
    }

    private static FactorVariable Encode<T>(string name, IEnumerable<(T Value, bool IsMissing)> cells, IComparer<T> order, Func<T, string> label)
        where T : notnull
    {
        var seen = new Dictionary<T, int>();
        List<T> values = [];
        int[] codes = [.. cells.Select(cell => cell.IsMissing ? -1 : Code(cell.Value))];
        return Sorted(name, codes, [.. values], order, label);

        int Code(T value)
        {
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, value, out bool exists);
            if (!exists)
            {
                code = values.Count;
                values.Add(value);
            }

            return code;
        }
    }
}
