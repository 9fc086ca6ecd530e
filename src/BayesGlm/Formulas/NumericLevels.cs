using System.Collections.Frozen;
using System.Globalization;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Finds the level of a number in <c>factor(x)</c>, spelling the number out only if it is not exactly one of them.</summary>
internal sealed class NumericLevels(Operand operand, string[] levels)
{
    private readonly FrozenDictionary<double, int> codes = levels
        .Select((level, index) => (Value: ValueOf(level), Index: index))
        .DistinctBy(level => level.Value)
        .ToFrozenDictionary(level => level.Value, level => level.Index);

    public int CodeOf(double value)
    {
        if (codes.TryGetValue(value, out int code))
        {
            return code;
        }

        string label = RText.Number(value);
        code = Array.IndexOf(levels, label);
        return code >= 0 ? code : throw new UnseenLevelException(operand.Source.Label, label, levels, RowEncoder.Place);
    }

    private static double ValueOf(string level) =>
        double.TryParse(level, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
