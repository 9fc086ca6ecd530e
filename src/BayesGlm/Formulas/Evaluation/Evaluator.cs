using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>
/// Evaluates compiled expressions over all the rows of a scope, and refuses values that are not finite in complete
/// rows.
/// </summary>
internal sealed class Evaluator(Scope scope, bool[]? incomplete)
{
    /// <summary>The rows in which any of the columns is missing; null if there are none.</summary>
    public static bool[]? FindIncomplete(IEnumerable<Variable> columns)
    {
        bool[]? incomplete = null;
        foreach (Variable column in columns.Where(column => column.HasMissing))
        {
            incomplete ??= new bool[column.Length];
            for (int row = 0; row < incomplete.Length; row++)
            {
                incomplete[row] |= column.IsMissing(row);
            }
        }

        return incomplete;
    }

    /// <summary>The rows that are in either set; null stands for none.</summary>
    public static bool[]? Either(bool[]? first, bool[]? second) =>
        first is null || second is null
            ? first ?? second
            : [.. first.Zip(second, (inFirst, inSecond) => inFirst || inSecond)];

    /// <summary>The values, made finite by putting 0 in the incomplete rows if need be.</summary>
    public static NumericVariable Filled(NumericVariable numbers, bool[]? incomplete) =>
        incomplete is null || numbers.Summary.IsFinite
            ? numbers
            : new(numbers.Name, [.. numbers.Values.Select((value, row) => incomplete[row] ? 0 : value)]);

    /// <summary>Says why an operand is not finite, from the values that it read.</summary>
    public static GlmException NotFinite(
        Operand operand, double value, string place, IEnumerable<(string Column, double Value)> inputs)
    {
        var readings = inputs.Select(input => $"column '{input.Column}' is {RText.Number(input.Value)}");
        string causes = string.Join(" and ", readings);
        string subject = operand.Slot is null ? $"'{operand.Source.Text}'" : $"Column '{inputs.First().Column}'";
        string where = operand.Slot is null && causes.Length > 0 ? $", where {causes}" : "";
        string fault = double.IsNaN(value) ? "undefined" : "infinite";
        string remedy = operand.Source.Calls("cut")
            ? "The breaks must cover every value: end them with -Inf and Inf, or set include.lowest = TRUE."
            : "Correct the value, leave the row out or change the formula.";
        return GlmException.Of($"{subject} is {fault} in {place}{where}. {remedy}");
    }

    /// <summary>The values, a factor's under the labels and in the order that the formula gives it.</summary>
    public Variable[] Evaluate(TermVariable predictor) => predictor.Relabelling is { } relabelling
        ? [relabelling.Apply((FactorVariable)Values(predictor)[0], incomplete)]
        : Values(predictor);

    /// <summary>
    /// A factor with its own levels, or one numeric variable for each part. A plain column is itself, not a copy.
    /// </summary>
    public Variable[] Values(TermVariable predictor)
    {
        Operand first = predictor.Parts[0];
        if (predictor.Smooth is (var basis, Operand[] arguments))
        {
            double[][] columns = basis.At(Array.ConvertAll(arguments, argument => Numbers(argument).Values));
            return [.. predictor.Parts.Zip(columns, (part, values) => Finite(part, new(predictor.Name, values)))];
        }

        if (!predictor.IsFactor)
        {
            return Array.ConvertAll(predictor.Parts, Variable (part) => Numbers(part));
        }

        if (first.Slot is int slot && scope.Columns[slot] is FactorVariable factor)
        {
            return [factor];
        }

        NumericVariable numbers = Numbers(first);
        return first.Kind switch
        {
            ValueKind.Logical => [Levels.OfTruths(numbers.Name, numbers.Values)],
            ValueKind.Level => [Levels.OfIndices(numbers.Name, numbers.Values, first.Levels!)],
            _ => [Levels.OfNumbers(numbers.Name, numbers.Values)],
        };
    }

    /// <summary>The sum of the offsets; null if there are none.</summary>
    public NumericVariable? Sum(Operand[] offsets)
    {
        if (offsets.Length <= 1)
        {
            return offsets is [Operand only] ? Numbers(only) : null;
        }

        double[] sum = new double[scope.RowCount];
        foreach (Operand offset in offsets)
        {
            TensorPrimitives.Add(sum, Numbers(offset).Values, sum);
        }

        return new(string.Join(" + ", offsets.Select(offset => offset.Source.Text)), sum);
    }

    private NumericVariable Numbers(Operand operand)
    {
        NumericVariable result = operand.Slot is int slot && scope.Columns[slot] is NumericVariable column
            ? column
            : new(operand.Source.Text, scope.Evaluate(operand));
        return Finite(operand, result);
    }

    private NumericVariable Finite(Operand operand, NumericVariable result)
    {
        for (int row = result.Summary.IsFinite ? result.Length : 0; row < result.Length; row++)
        {
            if (!double.IsFinite(result.Values[row]) && incomplete?[row] != true)
            {
                var inputs = scope.ColumnsOf(operand)
                    .OfType<NumericVariable>()
                    .Select(input => (input.Name, input.Values[row]));
                throw NotFinite(operand, result.Values[row], Quoted.Row(row), inputs);
            }
        }

        return result;
    }
}
