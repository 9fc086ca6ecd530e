using System.Collections.Frozen;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>Finds the level of a number, spelling the number out only if it is not exactly one of them.</summary>
internal sealed class NumberLevels(string[] levels)
{
    private readonly FrozenDictionary<double, int> codes = levels
        .Select((level, index) => (Value: ValueOf(level), Index: index))
        .DistinctBy(level => level.Value)
        .ToFrozenDictionary(level => level.Value, level => level.Index);

    public string[] Names => levels;

    /// <summary>Its index, or <see cref="Levels.Unseen"/>.</summary>
    public int CodeOf(double value) => codes.TryGetValue(value, out int code)
        || (code = Array.IndexOf(levels, RText.Number(value))) >= 0 ? code : Levels.Unseen;

    private static double ValueOf(string level) =>
        double.TryParse(level, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
