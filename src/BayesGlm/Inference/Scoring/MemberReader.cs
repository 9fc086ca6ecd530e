using System.Collections.Frozen;
using System.Reflection;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Sources;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Inference.Scoring;

/// <summary>
/// Reads one property or field of a record as an input of an encoding: a number, a level's index, or NaN if missing.
/// </summary>
internal sealed class MemberReader<TRecord>
{
    /// <summary>Stands for the index of any level that the fit did not see.</summary>
    public const int OtherLevel = Levels.Unseen;

    private readonly MemberInfo member;
    private readonly MemberGetter<TRecord> getter;
    private readonly InputColumn input;
    private readonly FrozenDictionary<string, int> codes;
    private readonly Func<string, string> levelOf;

    public MemberReader(MemberInfo member, InputColumn input)
    {
        this.member = member;
        this.input = input;
        getter = new(member);
        codes = Levels.Index(input.Levels ?? []).ToFrozenDictionary();
        levelOf = input.IgnoringPadding();
        Read = input.Kind == ValueKind.Level ? LevelReader() : NumberReader();
    }

    public Func<TRecord, double> Read { get; }

    private Type ValueType => getter.ValueType;

    public UnseenLevelException Unseen(TRecord record) =>
        new(input.Name, Label(record) ?? "", input.Levels!, RowEncoder.Place);

    /// <summary>The level of a record that has one, whether or not the fit saw it.</summary>
    public string Level(TRecord record) => levelOf(Label(record)!);

    /// <summary>
    /// Reads a column that names groups. The number 1 may stand for the level "01", and must not pass for a new group.
    /// </summary>
    public Func<TRecord, double> GroupReader()
    {
        if (ValueType.IsEnum || ValueType == typeof(char) || getter.AsNumber() is not { } read)
        {
            return Read;
        }

        Dictionary<double, string> respelled = input.Levels!
            .Where(level => TextInterpreter.Respelled(level) != level)
            .Select(level => (Number: ValueOf(TextInterpreter.Respelled(level)), Level: level))
            .Where(each => Math.Abs(each.Number) < NumberText.FirstInexactInteger)
            .DistinctBy(each => each.Number)
            .ToDictionary();
        return respelled.Count == 0
            ? Read
            : record => respelled.TryGetValue(read(record), out string? level) ? throw Doubt(level) : Read(record);

        GlmException Doubt(string level) => GlmException.Of(
            $"Column {Quoted.Text(input.Name)} held text when the model was made,",
            $"but {RowEncoder.Place} holds the value {TextInterpreter.Respelled(level)},",
            $"which may stand for the level {Quoted.Text(level)}.",
            $"Make {typeof(TRecord).Name}.{member.Name} a string.");
    }

    private Func<TRecord, double> NumberReader()
    {
        if (ValueType.IsEnum || ValueType == typeof(char) || getter.AsNumber() is not { } read)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(input.Name)} held {input.Contents} when the model was made,",
                $"but {typeof(TRecord).Name}.{member.Name} has the type {ValueType.Name}. Give it the same type.");
        }

        return input.IsNumeric || ValueType == typeof(bool) ? read : record =>
        {
            double value = read(record);
            return value is 0 or 1 or double.NaN ? value : throw input.Misfit(RText.Number(value), RowEncoder.Place);
        };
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

        IEnumerable<string> labels = input.Levels!.Select(level => level.Trim());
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
            double number => wouldBeKnown(number) ? OtherLevel : CodeOf(Label(record)),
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

    /// <summary>The numeric value of the member that has this label; NaN if none has.</summary>
    private double ValueOf(string label) => Type.GetTypeCode(ValueType) switch
    {
        _ when ValueType.IsEnum => Convert.ToDouble(Enum.Parse(ValueType, label), CultureInfo.InvariantCulture),
        TypeCode.Boolean => Array.IndexOf(FactorVariable.LogicalLevels, label),
        TypeCode.Char => label is [char only] ? only : double.NaN,
        _ when double.TryParse(label, CultureInfo.InvariantCulture, out double number) =>
            Factors.Label(number) == label ? number : double.NaN,
        _ => double.NaN,
    };

    /// <summary>The slow way, which allocates: labels the value just as a data set would.</summary>
    private string? Label(TRecord record)
    {
        var collector = new ValueCollector(input.Name);
        collector.Add(RecordMembers.Reader(member)(record!));
        return collector.ToColumn().Text(0);
    }

    private double CodeOf(string? label)
    {
        if (label is null)
        {
            return double.NaN;
        }

        return codes.TryGetValue(label, out int code) || codes.TryGetValue(levelOf(label), out code)
            ? code
            : OtherLevel;
    }
}
