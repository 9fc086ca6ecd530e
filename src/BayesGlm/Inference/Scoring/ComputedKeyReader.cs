using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads a record's label under a <c>cut</c> or a <c>lump</c> that names groups.</summary>
internal sealed class ComputedKeyReader<TRecord>
{
    private readonly Func<TRecord, double>[] reads;
    private readonly Func<TRecord, string> firstInput;
    private readonly Completeness completeness;
    private readonly RowEncoder encoder;
    private readonly Operand factor;
    private readonly int[] places;

    public ComputedKeyReader(InputColumn key, DesignEncoding source, RecordColumns<TRecord> columns)
    {
        reads = [.. source.Inputs.Select(input => columns.ReaderOf(input).Read)];
        firstInput = columns.ReaderOf(source.Inputs[0]).Level;
        (completeness, encoder) = (source.Compiled.Completeness, new(source));
        factor = source.Compiled.Predictors[0].Parts[0];
        places = Levels.Places(factor.Levels!, key.Levels!);
    }

    /// <summary>The label's place among the fitted ones, or <see cref="Levels.Unseen"/>; NaN if missing.</summary>
    public double Read(TRecord record) => Index(record) switch
    {
        double.NaN => double.NaN,
        double index => index < places.Length && places[(int)index] >= 0 ? places[(int)index] : Levels.Unseen,
    };

    /// <summary>The label of a record that has one. Where nothing was lumped, a new one is the column's own.</summary>
    public string Level(TRecord record) => factor.Levels!.ElementAtOrDefault((int)Index(record)) ?? firstInput(record);

    [SkipLocalsInit]
    private double Index(TRecord record)
    {
        Span<double> row = stackalloc double[reads.Length];
        for (int slot = 0; slot < row.Length; slot++)
        {
            row[slot] = reads[slot](record);
            if (double.IsNaN(row[slot]) && completeness.AlwaysNeeds(slot))
            {
                return double.NaN;
            }
        }

        return completeness.IsUndecided(row) ? double.NaN : encoder.Finite(factor, row);
    }
}
