using System.Collections.Frozen;
using System.Globalization;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Finds the level of a number in <c>factor(x)</c>, spelling the number out only if it is not exactly one of them.</summary>
internal sealed class NumericLevels(Operand operand, string[] levels)
{
    private readonly FrozenDictionary<double, int> codes = levels.Index()
        .Select(level => (Value: double.TryParse(level.Item, CultureInfo.InvariantCulture, out double value) ? value : double.NaN, level.Index))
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
        return code >= 0 ? code : throw new UnseenLevelException((operand.Source as NameExpression)?.Name ?? operand.Source.Text, label, levels, RowEncoder.Place);
    }
}
