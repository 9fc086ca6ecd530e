using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>Makes factors and changes their levels, sharing the codes wherever they stay the same.</summary>
internal static class Levels
{
    /// <summary>In a single record, it stands for the index of any level that the fit did not see.</summary>
    public const int Unseen = int.MaxValue;

    /// <summary>The most levels that are gathered from a source, whose rows memory need not hold.</summary>
    public const int MostInSource = 2_000_000;

    public static GlmException TooMany(string name) => GlmException.Of(
        $"'{name}' has more than {DesignMatrix.MaxColumns:N0} levels, which is the limit on coefficients.",
        $"Use it as a number, group its values, or leave it out if it identifies rows.");

    public static GlmException TooManyInSource(string name) => GlmException.Of(
        $"'{name}' has more than {MostInSource:N0} levels, which is the limit for a source.",
        $"Merge levels, or leave it out if it identifies rows.");

    public static FactorVariable OfTruths(string name, double[] values) =>
        new(name, Codes(values), FactorVariable.LogicalLevels, isLogical: true);

    public static FactorVariable OfIndices(string name, double[] values, string[] levels) =>
        new(name, Codes(values), levels);

    /// <summary>
    /// A level for each number, in order. As in R, it is named to 15 digits, and numbers named alike are merged.
    /// </summary>
    public static FactorVariable OfNumbers(string name, double[] values)
    {
        var codeOf = new Dictionary<double, int>();
        foreach (double value in values)
        {
            if (!double.IsNaN(value) && codeOf.TryAdd(value, 0) && codeOf.Count > DesignMatrix.MaxColumns)
            {
                throw TooMany(name);
            }
        }

        var levels = new OrderedDictionary<string, bool>();
        foreach (double value in codeOf.Keys.Order().ToArray())
        {
            levels.TryAdd(RText.Number(value), true, out int code);
            codeOf[value] = code;
        }

        return new(name, Array.ConvertAll(values, value => double.IsNaN(value) ? -1 : codeOf[value]), [.. levels.Keys]);
    }

    /// <summary>The levels that some row has. A logical factor keeps both, as in R.</summary>
    public static string[] InUse(FactorVariable factor)
    {
        bool[] isUsed = new bool[factor.Levels.Length];
        int unused = factor.IsLogical ? 0 : isUsed.Length;
        for (int row = 0; row < factor.Length && unused > 0; row++)
        {
            if (factor.Codes[row] is >= 0 and int code && !isUsed[code])
            {
                isUsed[code] = true;
                unused--;
            }
        }

        return unused == 0 ? factor.Levels : [.. factor.Levels.Where((_, code) => isUsed[code])];
    }

    /// <summary>Each row's index into other levels, and 0 in an incomplete row.</summary>
    public static int[] Recode(FactorVariable factor, string[] levels, bool[]? incomplete)
    {
        if (!factor.HasMissing && factor.Levels.AsSpan().SequenceEqual(levels))
        {
            return factor.Codes;
        }

        int[] map = Places(factor.Levels, levels);
        int[] codes = new int[factor.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = incomplete?[row] == true ? 0 : map[factor.Codes[row]];
            if (codes[row] < 0)
            {
                throw new UnseenLevelException(factor.Name, factor.LevelAt(row), levels, Quoted.Row(row));
            }
        }

        return codes;
    }

    /// <summary>The index of each level among others, or −1.</summary>
    public static int[] Places(string[] levels, string[] others)
    {
        Dictionary<string, int> codeOf = Index(others);
        return Array.ConvertAll(levels, level => codeOf.GetValueOrDefault(level, -1));
    }

    public static Dictionary<string, int> Index(string[] levels) =>
        levels.Index().ToDictionary(level => level.Item, level => level.Index);

    private static int[] Codes(double[] values) =>
        Array.ConvertAll(values, value => double.IsNaN(value) ? -1 : (int)value);
}
