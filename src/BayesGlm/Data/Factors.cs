namespace BayesGlm.Data;

/// <summary>Makes factors from values, and reorders their levels.</summary>
internal static class Factors
{
    public static FactorVariable FromText(string name, IEnumerable<string?> values)
    {
        var (codes, levels) = Encode(values.Select(value => (value!, value is null)));
        return FromCodes(name, codes, levels);
    }

    public static FactorVariable FromEnums(string name, IEnumerable<Enum?> values) =>
        ByValue(
            name,
            values.Select(value => (value!, value is null)),
            value => value.ToString(),
            value => Convert.ToDouble(value, CultureInfo.InvariantCulture));

    public static FactorVariable FromNumbers(NumericVariable numbers) =>
        ByValue(numbers.Name, numbers.Values.Select(value => (value, double.IsNaN(value))), Label, value => value);

    public static FactorVariable FromLogical(string name, IEnumerable<bool?> values)
    {
        int[] codes = [.. values.Select(value => value switch { null => -1, false => 0, true => 1 })];
        return new(name, codes, FactorVariable.LogicalLevels, isLogical: true);
    }

    /// <summary>A number as a level: the shortest text that reads back as it. Adding zero turns -0 into 0.</summary>
    public static string Label(double value) => value switch
    {
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        _ => (value + 0.0).ToString(CultureInfo.InvariantCulture).Replace('E', 'e'),
    };

    /// <summary>Sorts levels ordinally, and merges those that are equal. It takes over the codes.</summary>
    public static FactorVariable FromCodes(string name, int[] codes, string[] levels)
    {
        int[] order = OrdinalSort.Order(levels);
        string[] sorted = Array.ConvertAll(order, code => levels[code]);
        var factor = InOrder(name, codes, order, sorted);
        bool hasRepeats = sorted.Skip(1).Where((level, before) => level == sorted[before]).Any();
        return hasRepeats ? Relabelled(factor, level => level) : factor;
    }

    /// <summary>A factor of sorted levels, given the code that each had before. It takes over the codes.</summary>
    public static FactorVariable InOrder(string name, int[] codes, int[] oldCodes, string[] sorted)
    {
        int[] newCodes = new int[oldCodes.Length];
        for (int code = 0; code < oldCodes.Length; code++)
        {
            newCodes[oldCodes[code]] = code;
        }

        return new(name, Recode(codes, newCodes), sorted);
    }

    /// <summary>The factor with some levels made missing values.</summary>
    public static FactorVariable WithoutLevels(FactorVariable factor, string[] absent) =>
        absent is [] ? factor : Relabelled(factor, level => absent.Contains(level) ? null : level);

    /// <summary>
    /// Renames each level, or makes it missing by null. Levels keep their order, and merge if they get one name.
    /// </summary>
    public static FactorVariable Relabelled(FactorVariable factor, Func<string, string?> rename)
    {
        var levels = new OrderedDictionary<string, bool>(factor.Levels.Length, StringComparer.Ordinal);
        int[] newCodes = new int[factor.Levels.Length];
        for (int code = 0; code < newCodes.Length; code++)
        {
            newCodes[code] = -1;
            if (rename(factor.Levels[code]) is { } level)
            {
                levels.TryAdd(level, true, out newCodes[code]);
            }
        }

        return new(factor.Name, Recode([.. factor.Codes], newCodes), [.. levels.Keys]) { RowCounts = factor.RowCounts };
    }

    public static FactorVariable WithReference(FactorVariable factor, string level) =>
        factor.Levels.Contains(level)
            ? WithLevels(factor, [level, .. factor.Levels.Where(other => other != level)])
            : throw GlmException.Of(
                $"Column {Quoted.Text(factor.Name)} has no level {Quoted.Text(level)}.",
                $"{NearestName.Hint(level, factor.Levels, "levels")}");

    public static FactorVariable WithLevels(FactorVariable factor, string[] levels)
    {
        var positions = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (string level in levels)
        {
            if (!positions.TryAdd(level, positions.Count))
            {
                throw GlmException.Of(
                    $"The levels for column {Quoted.Text(factor.Name)} give {Quoted.Text(level)} twice.",
                    $"List each once.");
            }
        }

        int[] newCodes = Array.ConvertAll(factor.Levels, level => positions.GetValueOrDefault(level, -1));
        int lost = Array.FindIndex(factor.Codes, code => code >= 0 && newCodes[code] < 0);
        if (lost >= 0)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(factor.Name)} has {Quoted.Text(factor.LevelAt(lost))} in {Quoted.Row(lost)},",
                $"which is not among the levels given. List it, or remove its rows with Dataset.Where.");
        }

        bool staysLogical = factor.IsLogical && levels.SequenceEqual(factor.Levels);
        return new(factor.Name, Recode([.. factor.Codes], newCodes), levels, staysLogical);
    }

    /// <summary>Changes the codes in place.</summary>
    private static int[] Recode(int[] codes, int[] newCodes)
    {
        foreach (ref int code in codes.AsSpan())
        {
            code = code < 0 ? -1 : newCodes[code];
        }

        return codes;
    }

    private static FactorVariable ByValue<T>(
        string name, IEnumerable<(T Value, bool IsMissing)> cells, Func<T, string> label, Func<T, double> number)
        where T : notnull
    {
        var (codes, values) = Encode(cells);
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        FactorVariable factor = InOrder(name, codes, order, [.. values.Select(label)]);
        return new(name, factor.Codes, factor.Levels) { LevelValues = [.. values.Select(number)] };
    }

    /// <summary>Codes values in order of appearance.</summary>
    private static (int[] Codes, T[] Values) Encode<T>(IEnumerable<(T Value, bool IsMissing)> cells)
        where T : notnull
    {
        var seen = new OrderedDictionary<T, bool>();
        int[] codes = [.. cells.Select(cell => cell.IsMissing ? -1 : Code(cell.Value))];
        return (codes, [.. seen.Keys]);

        int Code(T value)
        {
            seen.TryAdd(value, true, out int code);
            return code;
        }
    }
}
