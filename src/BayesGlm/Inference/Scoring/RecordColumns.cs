using System.Reflection;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Finds the member of a record for each column that a model reads.</summary>
internal sealed class RecordColumns<TRecord>
{
    private readonly MemberInfo[] members;
    private readonly ILookup<string, string> columnsSpeltAlike;

    public RecordColumns(MemberInfo[] members, ModelSpecification model)
    {
        this.members = members;
        var ofGroups = model.Groups.SelectMany(each => each.EffectInputs.Concat(each.Levels.Inputs));
        IEnumerable<string?> names = model.Encoding.Inputs.Concat(ofGroups).Select(input => input.Name);
        columnsSpeltAlike = names.Append(model.Exposure).OfType<string>().Distinct().ToLookup(Simplified);
    }

    public MemberReader<TRecord> ReaderOf(InputColumn input) => new(Match(input.Name), input);

    private static string Simplified(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>
    /// The member of the column's name or, failing that, the only one spelt alike, as VehicleAge is to vehicle_age.
    /// </summary>
    private MemberInfo Match(string column)
    {
        bool mustBeExact = columnsSpeltAlike[Simplified(column)].Count() > 1;
        MemberInfo[] alike = mustBeExact
            ? []
            : Array.FindAll(members, member => Simplified(member.Name) == Simplified(column));
        MemberInfo? found = alike is [MemberInfo only] ? only : Array.Find(members, member => member.Name == column);
        return found ?? throw GlmException.Of(
            $"The model needs the column {Quoted.Text(column)},",
            $"but {typeof(TRecord).Name} has no single public property or field of that name.",
            $"{NearestName.Hint(column, [.. members.Select(member => member.Name)], "members")}");
    }
}
