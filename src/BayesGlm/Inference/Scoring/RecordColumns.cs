using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using BayesGlm.Data.Sources;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>
/// Finds the member or key of a record for each column that a model reads: that of the column's name or, failing that,
/// the only one spelt alike, as VehicleAge is to vehicle_age.
/// </summary>
internal sealed class RecordColumns<TRecord>
{
    private readonly KeyedRecords<TRecord>? keyed = KeyedRecords<TRecord>.Of();
    private readonly MemberInfo[] members;
    private readonly ILookup<string, string> columnsSpeltAlike;

    public RecordColumns([DynamicallyAccessedMembers(RecordMembers.Needed)] Type type, ModelSpecification model)
    {
        members = keyed is null ? RecordMembers.Find(type) : [];
        var ofGroups = model.Groups.SelectMany(each => each.EffectInputs.Concat(each.Levels.Inputs));
        IEnumerable<string?> names = model.Encoding.Inputs.Concat(ofGroups).Select(input => input.Name);
        columnsSpeltAlike = names.Append(model.Exposure).OfType<string>().Distinct().ToLookup(Simplified);
    }

    public InputReader<TRecord> ReaderOf(InputColumn input)
    {
        string simplified = Simplified(input.Name);
        string? loosely = columnsSpeltAlike[simplified].Count() > 1 ? null : simplified;
        if (keyed is not null)
        {
            return new KeyReader<TRecord>(input, record => Value(keyed, record, input.Name, loosely));
        }

        MemberInfo member = Member(input.Name, loosely);
        Func<object, object?> read = RecordMembers.Reader(member);
        return RecordMembers.IsOption(member)
            ? new KeyReader<TRecord>(input, record => read(record!))
            : new MemberReader<TRecord>(member, input);
    }

    private static string Simplified(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Whether a name simplifies to a text. It runs for every key, so it allocates nothing.</summary>
    private static bool IsSpelt(string name, string? simplified)
    {
        int length = 0;
        foreach (char c in name)
        {
            if (char.IsLetterOrDigit(c)
                && !(length < simplified?.Length && char.ToUpperInvariant(c) == simplified[length++]))
            {
                return false;
            }
        }

        return length == simplified?.Length;
    }

    /// <summary>A key that is absent may be misspelt, so it is not taken for a missing value.</summary>
    private static object? Value(KeyedRecords<TRecord> keyed, TRecord record, string column, string? loosely)
    {
        (bool isThere, object? value) = keyed.Find(record, column);
        return KeyedRecords<TRecord>.Plain(isThere ? value : OfLooseKey(keyed, record, column, loosely), column);
    }

    private static object? OfLooseKey(KeyedRecords<TRecord> keyed, TRecord record, string column, string? loosely) =>
        keyed.Names(record).Where(name => IsSpelt(name, loosely)).Distinct().ToArray() is [string only]
            ? keyed.Find(record, only).Value
            : throw GlmException.Of(
                $"The model needs the column {Quoted.Text(column)}, but the record has no single key of that name.",
                $"{NearestName.Hint(column, [.. keyed.Names(record)], "keys")} Give null for a missing value.");

    private MemberInfo Member(string column, string? loosely)
    {
        MemberInfo[] alike = Array.FindAll(members, member => IsSpelt(member.Name, loosely));
        MemberInfo? found = alike is [MemberInfo only] ? only : Array.Find(members, member => member.Name == column);
        return found ?? throw GlmException.Of(
            $"The model needs the column {Quoted.Text(column)},",
            $"but {typeof(TRecord).Name} has no single public property or field of that name.",
            $"{NearestName.Hint(column, [.. members.Select(member => member.Name)], "members")}");
    }
}
