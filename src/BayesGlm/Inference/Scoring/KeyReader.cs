using BayesGlm.Data.Columns;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads a value whose type is known only when the record comes, as in a dictionary or in JSON.</summary>
internal sealed class KeyReader<TRecord>(InputColumn input, Func<TRecord, object?> find) : InputReader<TRecord>(input)
{
    public override Func<TRecord, double> Read => field ??= Input.Kind == ValueKind.Level ? ReadLevel : ReadNumber;

    protected override string Holder => $"the record's {Quoted.Text(Input.Name)}";

    protected override object? Value(TRecord record) => find(record);

    protected override Func<TRecord, double> AsNumber() => record => find(record) switch
    {
        bool truth => RequireNoRespelling(truth),
        var value => NumberIn(value) ?? double.NaN,
    };

    protected override double ValueOf(string label) => NumberOf(label);

    /// <summary>Null unless the value is a number or a truth.</summary>
    private static double? NumberIn(object? value) => value switch
    {
        double number => number,
        float single => ShortestDecimal.Of(single),
        Half half => (double)half,
        bool or int or long or decimal or short or byte or uint or ulong or ushort or sbyte =>
            Convert.ToDouble(value, CultureInfo.InvariantCulture),
        _ => null,
    };

    private double ReadLevel(TRecord record)
    {
        object? value = find(record);
        return CodeOf(value as string ?? LabelOf(value));
    }

    private double ReadNumber(TRecord record)
    {
        object? value = find(record);
        double number = value is null or DBNull ? double.NaN : NumberIn(value) ?? throw WrongType(value.GetType());
        return Input.IsNumeric ? number : RequireTruth(number);
    }

    /// <summary>True is not the number 1 here, but it may stand for a level such as "T".</summary>
    private double RequireNoRespelling(bool truth)
    {
        string label = FactorVariable.LogicalLevels[truth ? 1 : 0];
        bool IsRespelled(string level) => level != label && TextInterpreter.Respelled(level) == label;
        return Array.Find(Input.Levels!, IsRespelled) is { } doubtful ? throw Doubt(doubtful) : double.NaN;
    }
}
