using System.Collections.Frozen;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads one input of an encoding from a record: a number, a level's index, or NaN if it is missing.</summary>
internal abstract class InputReader<TRecord>(InputColumn input)
{
    private readonly FrozenDictionary<string, int> codes = Levels.Index(input.Levels ?? []).ToFrozenDictionary();
    private readonly Func<string, string> levelOf = input.IgnoringPadding();
    private readonly NumeralSpellings? numbers = NumeralSpellings.Of(input);

    /// <summary>Gives <see cref="Levels.Unseen"/> for a level that the fit did not see.</summary>
    public abstract Func<TRecord, double> Read { get; }

    protected InputColumn Input => input;

    /// <summary>Where the value is, for a message.</summary>
    protected abstract string Holder { get; }

    public UnseenLevelException Unseen(TRecord record) =>
        new(input.Name, Label(record) ?? "", input.Levels!, RowEncoder.Place);

    /// <summary>The level of a record that has one, whether or not the fit saw it.</summary>
    public string Level(TRecord record) => levelOf(Label(record)!);

    /// <summary>
    /// Reads a column that names groups. The number 1 may stand for the level "01", and must not pass for a new group.
    /// </summary>
    public Func<TRecord, double> GroupReader()
    {
        if (AsNumber() is not { } read)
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
    }

    /// <summary>The number that has this label; NaN if none has.</summary>
    protected static double NumberOf(string label) =>
        double.TryParse(label, CultureInfo.InvariantCulture, out double number) && Factors.Label(number) == label
            ? number
            : double.NaN;

    /// <summary>The record's value, boxed.</summary>
    protected abstract object? Value(TRecord record);

    /// <summary>Reads the value where it is a number or a truth, and else NaN; null if it never is.</summary>
    protected abstract Func<TRecord, double>? AsNumber();

    /// <summary>What <see cref="AsNumber"/> gives for the value that has this label; NaN if none has.</summary>
    protected abstract double ValueOf(string label);

    protected GlmException Doubt(string level) => GlmException.Of(
        $"Column {Quoted.Text(input.Name)} held text when the model was made,",
        $"but {RowEncoder.Place} holds the value {TextInterpreter.Respelled(level)},",
        $"which may stand for the level {Quoted.Text(level)}.",
        $"Make {Holder} a string.");

    protected GlmException WrongType(Type type) => GlmException.Of(
        $"Column {Quoted.Text(input.Name)} held {input.Contents} when the model was made,",
        $"but {Holder} has the type {type.Name}. Give it the same type.");

    protected double RequireTruth(double value) =>
        value is 0 or 1 or double.NaN ? value : throw input.Misfit(RText.Number(value), RowEncoder.Place);

    protected string? Label(TRecord record) => LabelOf(Value(record));

    /// <summary>The slow way, which allocates: labels a value just as a data set would.</summary>
    protected string? LabelOf(object? value)
    {
        var collector = new ValueCollector(input.Name);
        collector.Add(value);
        return collector.ToColumn().Text(0);
    }

    protected double CodeOf(string? label)
    {
        if (label is null)
        {
            return double.NaN;
        }

        if (codes.TryGetValue(label, out int code) || codes.TryGetValue(levelOf(label), out code))
        {
            return code;
        }

        return numbers?.Respelled(label) is null ? Levels.Unseen : throw numbers.Doubt(label, RowEncoder.Place);
    }
}
