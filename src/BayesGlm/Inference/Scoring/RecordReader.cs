using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads the columns that an encoding needs, and any exposure, from the members of a record.</summary>
internal sealed class RecordReader<TRecord>
{
    private readonly InputReader<TRecord>[] readers;
    private readonly Func<TRecord, double>[] reads;
    private readonly (int Slot, Computation Level)[] factors;
    private readonly Completeness completeness;
    private readonly string? exposure;

    public RecordReader(RecordColumns<TRecord> columns, DesignEncoding encoding, string? exposure = null)
    {
        this.exposure = exposure;
        Count = encoding.Inputs.Count;
        InputColumn[] exposures = exposure is null ? [] : [new(exposure, ValueKind.Number, null)];
        readers = [.. encoding.Inputs.Concat(exposures).Select(columns.ReaderOf)];
        reads = Array.ConvertAll(readers, reader => reader.Read);

        completeness = encoding.Compiled.Completeness;

        // A column may hold any level that does not reach a predictor, as when it is only compared with text.
        var operands = encoding.Compiled.Predictors.Select(predictor => predictor.Parts[0]);
        factors = [.. operands.Where(part => part.Kind == ValueKind.Level)
            .SelectMany(encoding.Compiled.Scope.SlotsOf, (part, slot) => (slot, part.Compute))
            .Where(factor => !encoding.Inputs[factor.slot].IsNumeric)];
    }

    /// <summary>The number of the encoding's inputs.</summary>
    public int Count { get; }

    /// <summary>Fills in one value for each input, or returns false if one is missing.</summary>
    public bool TryRead(TRecord record, Span<double> row)
    {
        for (int slot = 0; slot < row.Length; slot++)
        {
            row[slot] = reads[slot](record);
            if (double.IsNaN(row[slot]) && completeness.AlwaysNeeds(slot))
            {
                return false;
            }
        }

        if (completeness.IsUndecided(row))
        {
            return false;
        }

        foreach ((int slot, Computation level) in factors)
        {
            if (row[slot] == Levels.Unseen && level(row) == Levels.Unseen)
            {
                throw readers[slot].Unseen(record);
            }
        }

        return true;
    }

    /// <summary>Fills in the first inputs, whether or not they are missing or unseen.</summary>
    public void ReadUnchecked(TRecord record, Span<double> row)
    {
        for (int slot = 0; slot < row.Length; slot++)
        {
            row[slot] = reads[slot](record);
        }
    }

    /// <summary>It is 0 if the model has no exposure, and NaN if the record lacks it.</summary>
    public double LogExposure(TRecord record)
    {
        if (exposure is null)
        {
            return 0;
        }

        double amount = reads[^1](record);
        return RowAmounts.IsInvalid(amount)
            ? throw RowAmounts.Invalid("exposure", exposure, amount, RowEncoder.Place)
            : Math.Log(amount);
    }
}
