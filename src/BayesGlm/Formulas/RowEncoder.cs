using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Formulas;

/// <summary>Encodes one complete row at a time without allocating. It is immutable, so threads can share it.</summary>
internal sealed class RowEncoder
{
    public const string Place = "the record";

    private readonly IReadOnlyList<InputColumn> inputs;
    private readonly Operand[] parts;
    private readonly Operand[] offsets;
    private readonly (int Part, NumericLevels Levels)[] numericFactors;
    private readonly Block[] blocks;

    public RowEncoder(DesignEncoding encoding)
    {
        TermVariable[] predictors = encoding.Compiled.Predictors;
        int[] firstPart = new int[predictors.Length];
        for (int index = 1; index < predictors.Length; index++)
        {
            firstPart[index] = firstPart[index - 1] + predictors[index - 1].Parts.Length;
        }

        inputs = encoding.Inputs;
        parts = [.. predictors.SelectMany(predictor => predictor.Parts)];
        offsets = encoding.Compiled.Offsets;
        numericFactors = [.. Enumerable.Range(0, predictors.Length)
            .Where(p => predictors[p] is { IsFactor: true, Parts: [{ Kind: ValueKind.Number }] })
            .Select(p => (firstPart[p], new NumericLevels(predictors[p].Parts[0], encoding.Layout.PredictorLevels[p]!)))];

        IEnumerable<Block> terms = encoding.Layout.Blocks.Select(block => new Block(
            Array.ConvertAll(block.Factors, factor => (firstPart[factor.Predictor], factor.LevelCount)),
            Array.ConvertAll(block.Numbers, number => firstPart[number.Predictor] + number.Part),
            block.Coding));
        blocks = [.. encoding.Layout.HasIntercept ? terms.Prepend(new([], [], [[new(0, 1)]])) : terms];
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
        foreach (Block block in blocks)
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
                throw new GlmException(
                    $"The product of the numbers in an interaction is too large to represent in {Place}. Check their units.");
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
        var read = inputs.Zip(row).Where(input => input.First.IsNumeric && operand.Source.Names.Contains(input.First.Name));
        return Evaluator.NotFinite(operand, value, Place, read.Select(input => (input.First.Name, input.Second)));
    }

    /// <summary>A <see cref="TermBlock"/> that points into the values of all parts, laid end to end.</summary>
    private sealed record Block((int Part, int LevelCount)[] Factors, int[] Numbers, Entry[][] Coding);
}
