using System.Collections.Frozen;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Encodes one complete row at a time without allocating. It is immutable, so threads can share it.</summary>
internal sealed class RowEncoder
{
    public const string Place = "the record";

    private readonly IReadOnlyList<InputColumn> inputs;
    private readonly Operand[] parts;
    private readonly Operand[] offsets;
    private readonly (int Part, NumericLevels Levels)[] numericFactors;
    private readonly TermBlock[] blocks;

    public RowEncoder(DesignEncoding encoding)
    {
        inputs = encoding.Inputs;
        parts = [.. encoding.Compiled.Predictors.SelectMany(predictor => predictor.Parts)];
        offsets = encoding.Compiled.Offsets;
        blocks = encoding.Layout.Blocks;
        string[]?[] levels = encoding.Layout.PartLevels;
        numericFactors = [.. Enumerable.Range(0, parts.Length)
            .Where(part => parts[part].Kind == ValueKind.Number && levels[part] is not null)
            .Select(part => (part, new NumericLevels(parts[part], levels[part]!)))];
        MaxEntries = blocks.Sum(block => block.Coding.Max(cell => cell.Length));
    }

    /// <summary>The most elements that <see cref="Encode"/> writes.</summary>
    public int MaxEntries { get; }

    /// <summary>Writes the row of the design as a sparse vector and returns its length.</summary>
    /// <param name="row">The value of each of the encoding's inputs, a level being its index.</param>
    /// <param name="entries">Room for <see cref="MaxEntries"/> elements.</param>
    [SkipLocalsInit]
    public int Encode(ReadOnlySpan<double> row, Span<Entry> entries)
    {
        Span<double> values = stackalloc double[parts.Length];
        for (int part = 0; part < values.Length; part++)
        {
            values[part] = Finite(parts[part], row);
        }

        foreach ((int part, NumericLevels levels) in numericFactors)
        {
            values[part] = levels.CodeOf(values[part]);
        }

        int count = 0;
        foreach (TermBlock block in blocks)
        {
            int cell = 0;
            foreach ((int part, int levelCount) in block.Factors)
            {
                cell = cell * levelCount + (int)values[part];
            }

            double multiplier = 1;
            foreach (int part in block.Numbers)
            {
                multiplier *= values[part];
            }

            if (!double.IsFinite(multiplier))
            {
                throw GlmException.Of(
                    $"The product of the numbers in an interaction is too large to represent in {Place}.",
                    $"Check their units.");
            }

            foreach (Entry entry in block.Coding[cell])
            {
                entries[count++] = new(entry.Index, entry.Value * multiplier);
            }
        }

        return count;
    }

    /// <summary>The sum of the row's offsets.</summary>
    public double Offset(ReadOnlySpan<double> row)
    {
        double sum = 0;
        foreach (Operand offset in offsets)
        {
            sum += Finite(offset, row);
        }

        return sum;
    }

    private double Finite(Operand operand, ReadOnlySpan<double> row)
    {
        double value = operand.Slot is int slot ? row[slot] : operand.Compute(row);
        return double.IsFinite(value) ? value : throw NotFinite(operand, value, row.ToArray());
    }

    private GlmException NotFinite(Operand operand, double value, double[] row)
    {
        var read = inputs.Zip(row)
            .Where(input => input.First.IsNumeric && operand.Source.Names.Contains(input.First.Name))
            .Select(input => (input.First.Name, input.Second));
        return Evaluator.NotFinite(operand, value, Place, read);
    }

    /// <summary>
    /// Finds the level of a number in <c>factor(x)</c>, spelling the number out only if it is not exactly one of them.
    /// </summary>
    private sealed class NumericLevels(Operand operand, string[] levels)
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
            return code >= 0 ? code : throw new UnseenLevelException(operand.Source.Label, label, levels, Place);
        }

        private static double ValueOf(string level) =>
            double.TryParse(level, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}
