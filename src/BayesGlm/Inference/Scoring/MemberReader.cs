using System.Collections.Frozen;
using System.Reflection;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Sources;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads one property or field of a record, without allocating where its type allows.</summary>
internal sealed class MemberReader<TRecord> : InputReader<TRecord>
{
    private readonly MemberInfo member;
    private readonly MemberGetter<TRecord> getter;

    public MemberReader(MemberInfo member, InputColumn input)
        : base(input)
    {
        this.member = member;
        getter = new(member);
        Read = input.Kind == ValueKind.Level ? LevelReader() : NumberReader();
    }

    public override Func<TRecord, double> Read { get; }

    protected override string Holder => $"{typeof(TRecord).Name}.{member.Name}";

    private Type ValueType => getter.ValueType;

    protected override object? Value(TRecord record) => RecordMembers.Reader(member)(record!);

    protected override Func<TRecord, double>? AsNumber() =>
        ValueType.IsEnum || ValueType == typeof(char) ? null : getter.AsNumber();

    protected override double ValueOf(string label) => Type.GetTypeCode(ValueType) switch
    {
        _ when ValueType.IsEnum => Convert.ToDouble(Enum.Parse(ValueType, label), CultureInfo.InvariantCulture),
        TypeCode.Boolean => Array.IndexOf(FactorVariable.LogicalLevels, label),
        TypeCode.Char => label is [char only] ? only : double.NaN,
        _ => NumberOf(label),
    };

    private Func<TRecord, double> NumberReader()
    {
        Func<TRecord, double> read = AsNumber() ?? throw WrongType(ValueType);
        return Input.IsNumeric || ValueType == typeof(bool) ? read : record => RequireTruth(read(record));
    }

    private Func<TRecord, double> LevelReader()
    {
        if (ValueType == typeof(string))
        {
            Func<TRecord, string?> readText = getter.AsText();
            return record => CodeOf(readText(record));
        }

        if (getter.AsNumber() is not { } read)
        {
            return record => CodeOf(Label(record));
        }

        IEnumerable<string> labels = Input.Levels!.Select(level => level.Trim());
        FrozenDictionary<double, double> known = (ValueType.IsEnum ? Enum.GetNames(ValueType) : labels)
            .Select(label => (Number: ValueOf(label), Code: CodeOf(label)))
            .Where(level => Math.Abs(level.Number) < NumberText.FirstInexactInteger)
            .GroupBy(level => level.Number, level => level.Code)
            .ToFrozenDictionary(alike => alike.Key, alike => alike.Min());
        Func<double, bool> wouldBeKnown = HasPlainLabel();
        return record => read(record) switch
        {
            double.NaN => double.NaN,
            double number when known.TryGetValue(number, out double code) => code,
            double number => wouldBeKnown(number) ? Levels.Unseen : CodeOf(Label(record)),
        };
    }

    /// <summary>
    /// Whether <see cref="ValueOf"/> gives a value back from its label, so that a new one need not be spelt out.
    /// </summary>
    private Func<double, bool> HasPlainLabel() => Type.GetTypeCode(ValueType) switch
    {
        _ when ValueType.IsEnum => _ => false,
        TypeCode.Char => number => !char.IsWhiteSpace((char)number),
        _ => number => Math.Abs(number) < NumberText.FirstInexactInteger,
    };
}
