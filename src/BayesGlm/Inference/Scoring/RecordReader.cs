using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using BayesGlm.Data.Sources;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads the columns that a model needs from the members of a record.</summary>
internal sealed class RecordReader<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>
{
    private readonly MemberReader<TRecord>[] readers;
    private readonly Func<TRecord, double>[] reads;
    private readonly int[] factors;
    private readonly string? exposure;

    public RecordReader(ModelSpecification model)
    {
        exposure = model.Exposure;
        Count = model.Encoding.Inputs.Count;
        InputColumn[] exposures = exposure is null ? [] : [new(exposure, ValueKind.Number, null)];
        InputColumn[] inputs = [.. model.Encoding.Inputs, .. exposures];
        MemberInfo[] members = RecordMembers.Find(typeof(TRecord));
        ILookup<string, string> alike = inputs.Select(input => input.Name).Distinct().ToLookup(Simplified);
        MemberInfo MemberOf(string name) => Match(members, name, mustBeExact: alike[Simplified(name)].Count() > 1);
        readers = [.. inputs.Select(input => new MemberReader<TRecord>(MemberOf(input.Name), input))];
        reads = Array.ConvertAll(readers, reader => reader.Read);

        // A column that is only compared with text may hold any level.
        var operands = model.Encoding.Compiled.Predictors.Select(predictor => predictor.Parts[0]);
        factors = [.. operands.Where(part => part.Kind == ValueKind.Level).Select(part => part.Slot!.Value)];
    }

    /// <summary>The number of the encoding's inputs.</summary>
    public int Count { get; }

    /// <summary>Fills in one value for each input, or returns false if one is missing.</summary>
    public bool TryRead(TRecord record, Span<double> row)
    {
        for (int slot = 0; slot < row.Length; slot++)
        {
            row[slot] = reads[slot](record);
            if (double.IsNaN(row[slot]))
            {
                return false;
            }
        }

        foreach (int slot in factors)
        {
            if (row[slot] == MemberReader<TRecord>.OtherLevel)
            {
                throw readers[slot].Unseen(record);
            }
        }

        return true;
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

    /// <summary>
    /// The member of the column's name or, failing that, the only one spelt alike, as VehicleAge is to vehicle_age.
    /// </summary>
    private static MemberInfo Match(MemberInfo[] members, string column, bool mustBeExact)
    {
        MemberInfo[] alike = mustBeExact
            ? []
            : Array.FindAll(members, member => Simplified(member.Name) == Simplified(column));
        MemberInfo? found = alike is [MemberInfo only] ? only : Array.Find(members, member => member.Name == column);
        return found ?? throw GlmException.Of(
            $"The model needs the column {Quoted.Text(column)},",
            $"but {typeof(TRecord).Name} has no single public property or field of that name.",
            $"{NearestName.Hint(column, [.. members.Select(member => member.Name)], "members")}");
    }

    private static string Simplified(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
