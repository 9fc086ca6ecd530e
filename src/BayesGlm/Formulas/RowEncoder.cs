using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Encodes one complete row at a time without allocating. It is immutable, so threads can share it.</summary>
internal sealed class RowEncoder
{
    public const string Place = "the record";

    private readonly IReadOnlyList<InputColumn> inputs;
    private readonly Operand[] parts;
    private readonly Operand[][] offsets;
    private readonly (int Part, NumberLevels Levels)[] numericFactors;
    private readonly (int Part, int[] Codes, string[] Fitted)[] computedFactors;
    private readonly TermBlock[] blocks;

    public RowEncoder(DesignEncoding encoding)
    {
        inputs = encoding.Inputs;
        parts = [.. encoding.Compiled.Predictors.SelectMany(predictor => predictor.Parts)];
        offsets = [encoding.Compiled.Offsets, .. encoding.Compiled.PartOffsets];
        blocks = encoding.Layout.Blocks;
        string[]?[] levels = encoding.Layout.PartLevels;
        numericFactors = [.. Enumerable.Range(0, parts.Length)
            .Where(part => parts[part].Kind == ValueKind.Number && levels[part] is not null)
            .Select(part => (part, new NumberLevels(levels[part]!)))];
        computedFactors = [.. Enumerable.Range(0, parts.Length)
            .Where(part => parts[part].ComputesLevels)
            .Select(part => (part, Levels.Places(parts[part].Levels!, levels[part]!), levels[part]!))];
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

        foreach ((int part, NumberLevels levels) in numericFactors)
        {
            values[part] = levels.CodeOf(values[part]) is not Levels.Unseen and int code ? code
                : throw new UnseenLevelException(
                    parts[part].Source.Label, RText.Number(values[part]), levels.Names, Place);
        }

        foreach ((int part, int[] codes, string[] fitted) in computedFactors)
        {
            int index = (int)values[part];
            values[part] = index < codes.Length && codes[index] >= 0
                ? codes[index]
                : throw Unseen(parts[part], index, fitted, row.ToArray());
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

    /// <summary>The sum of the row's offsets in the mean, or in a later predictor.</summary>
    public double Offset(ReadOnlySpan<double> row, int predictor = 0)
    {
        double sum = 0;
        foreach (Operand offset in predictor < offsets.Length ? offsets[predictor] : [])
        {
            sum += Finite(offset, row);
        }

        return sum;
    }

    /// <summary>An operand's value in a row. Throws if it is not finite.</summary>
    public double Finite(Operand operand, ReadOnlySpan<double> row)
    {
        double value = operand.Slot is int slot ? row[slot] : operand.Compute(row);
        return double.IsFinite(value) ? value : throw NotFinite(operand, value, row.ToArray());
    }

    private GlmException NotFinite(Operand operand, double value, double[] row) =>
        Evaluator.NotFinite(operand, value, Place, NumbersRead(operand, row));

    /// <summary>A level has no name if it comes from a number that the fit did not see.</summary>
    private UnseenLevelException Unseen(Operand factor, int index, string[] fitted, double[] row)
    {
        string numbers = string.Join(", ", NumbersRead(factor, row).Select(input => RText.Number(input.Value)));
        return new(factor.Source.Text, factor.Levels!.ElementAtOrDefault(index) ?? numbers, fitted, Place);
    }

    private IEnumerable<(string Column, double Value)> NumbersRead(Operand operand, double[] row) => inputs.Zip(row)
        .Where(input => input.First.IsNumeric && operand.Source.Names.Contains(input.First.Name))
        .Select(input => (input.First.Name, input.Second));
}
