using BayesGlm.Data;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Model;
using BayesGlm.Text;
using MathNet.Numerics.Statistics;

namespace BayesGlm.Plots;

/// <summary>A column that a model reads, in the rows that are drawn.</summary>
internal sealed class CurveColumn(Variable values, bool isDiscrete, FactorVariable? lumped = null)
{
    public string Name => values.Name;

    /// <summary>Whether the model has no value between its levels.</summary>
    public bool IsDiscrete => isDiscrete;

    public double[] Numbers => ((NumericVariable)values).Values;

    /// <summary>The levels that occur, in order, each with its rows.</summary>
    public (string Name, int[] Rows)[] Levels =>
        field ??= Group(lumped ?? values as FactorVariable ?? Factors.FromNumbers((NumericVariable)values));

    /// <summary>A row with the commonest level, or the lower median.</summary>
    public int TypicalRow => isDiscrete
        ? Levels.MaxBy(level => level.Rows.Length).Rows[0]
        : Array.IndexOf(Numbers, LowerMedian([.. Numbers.Where(double.IsFinite)]));

    public static CurveColumn Of(InputColumn input, IEnumerable<ModelSpecification> models, Dataset data, int[] rows)
    {
        Variable values = input.ReadFrom(data).Take(rows);
        bool isInFactorCall = models.SelectMany(model => model.Encoding.Compiled.Predictors)
            .Any(predictor => predictor.MakesFactorOf(input.Name) || IsLumpOf(predictor, input.Name));
        return Enumerable.Range(0, rows.Length).All(values.IsMissing)
            ? throw GlmException.Of(
                $"Column {Quoted.Text(input.Name)} has no value in the rows to be drawn.",
                $"Give the data that the models were fitted to.")
            : new(values, !input.IsNumeric || isInFactorCall, Lumped([.. models], values));
    }

    public Variable Take(int[] rows) => values.Take(rows);

    private static bool IsLumpOf(TermVariable predictor, string column) =>
        predictor.Parts[0].Source is CallExpression { Function: "lump" } lump
        && lump.Arguments.Any(argument => argument.Value.Label == column);

    /// <summary>The levels of a column that every model reads through the same lump alone; otherwise null.</summary>
    private static FactorVariable? Lumped(ModelSpecification[] models, Variable values)
    {
        FactorVariable?[] lumps = Array.ConvertAll(models, model =>
            model.SoleFactorOf(values.Name) is { } factor && IsLumpOf(factor, values.Name)
                ? model.Encoding.FactorOf(factor.Name, new Dataset([values]), ignored: null)
                : null);
        return lumps.All(lump => lump?.Codes.AsSpan().SequenceEqual(lumps[0]!.Codes) == true) ? lumps[0] : null;
    }

    private static double LowerMedian(double[] numbers) =>
        ArrayStatistics.OrderStatisticInplace(numbers, (numbers.Length + 1) / 2);

    private static (string, int[])[] Group(FactorVariable factor) =>
    [
        .. Enumerable.Range(0, factor.Length)
            .Where(row => !factor.IsMissing(row))
            .GroupBy(row => factor.Codes[row])
            .OrderBy(level => level.Key)
            .Select(level => (factor.Levels[level.Key], level.ToArray())),
    ];
}
