using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Text.Json;

namespace BayesGlm.Formulas;

/// <summary>
/// Saves and loads an encoding. Only its state is kept; loading rebuilds the rest by the code that first built it.
/// </summary>
internal static class EncodingJson
{
    /// <summary>The feature of a formula with functions that a reader of version 1 does not know.</summary>
    public const string Functions = "formulaFunctions";

    public static void Encoding(this SavedWriter writer, string name, DesignEncoding encoding) =>
        writer.Object(name, encoding, _ => WriteMembers(writer, encoding));

    private static void WriteMembers(SavedWriter writer, DesignEncoding encoding)
    {
        EncodingState state = encoding.State;
        if (state.MatrixHasIntercept is bool hasIntercept)
        {
            writer.Integer("matrixColumns", encoding.ColumnNames.Count);
            writer.Boolean("hasIntercept", hasIntercept);
            return;
        }

        writer.Text("formula", state.Formula.Text);
        WriteCoding(writer, encoding);
    }

    /// <summary>Writes all but the formula.</summary>
    public static void WriteCoding(SavedWriter writer, DesignEncoding encoding)
    {
        EncodingState state = encoding.State;
        if (state.Formula.AllTerms.Append(state.Formula.Response).SelectMany(side => side.Nodes).Any(IsBeyondVersion1)
            || state.Formula.Response.SeesMissing
            || encoding.Compiled.Predictors.Any(predictor => predictor.Parts[0].ComputesLevels))
        {
            writer.Feature(Functions);
        }

        writer.Text("contrasts", state.Contrasts.ToString());
        writer.Texts("dotColumns", state.DotColumns);
        writer.Objects("inputs", state.Inputs, input => WriteInput(writer, input));
        writer.Objects("responseInputs", state.ResponseInputs, input => WriteInput(writer, input));
        writer.Members("computedLevels", state.ComputedLevels, writer.Texts);
        writer.Members("constants", state.Constants, writer.Numbers);
        writer.Texts("columns", encoding.ColumnNames);
    }

    public static DesignEncoding Encoding(
        this SavedValue saved, (string Name, Expression Terms)[]? parts = null, string[]? thresholds = null)
    {
        if (saved.Optional("matrixColumns") is SavedValue count)
        {
            int width = count.Integer(1, Design.DesignMatrix.MaxColumns);
            return DesignEncoding.ForMatrix(width, saved["hasIntercept"].Boolean());
        }

        return saved.Encoding(FormulaParser.Parse(saved["formula"].Text()) with { Parts = parts ?? [] }, thresholds);
    }

    /// <summary>Reads what <see cref="WriteCoding"/> wrote.</summary>
    public static DesignEncoding Encoding(this SavedValue saved, Formula formula, string[]? thresholds = null)
    {
        var state = new EncodingState(
            formula,
            saved["dotColumns"].Names(),
            ReadInputs(saved["inputs"]),
            ReadInputs(saved["responseInputs"]),
            saved["constants"].Members(constants => constants.FiniteNumbers()),
            saved["computedLevels"].Members(levels => levels.Names()),
            saved["contrasts"].OneOf([Contrasts.Treatment, Contrasts.Sum], contrasts => contrasts.ToString()));
        var encoding = new DesignEncoding(state with { Thresholds = thresholds ?? [] });
        SavedValue columns = saved["columns"];
        bool agrees = columns.Names().SequenceEqual(encoding.ColumnNames);
        return agrees ? encoding : throw columns.Invalid("the columns that the formula and levels give");
    }

    private static bool IsBeyondVersion1(Expression node) => node is CallExpression call
        && (TermKind.Of(call)?.IsBeyondVersion1 == true || call.Arguments.Any(argument => argument.Value.SeesMissing)
            || (call.Function == "ifelse" && call.Arguments.Any(argument => argument.Value is StringExpression)));

    private static string TypeName(ValueKind kind) => kind switch
    {
        ValueKind.Number => "number",
        ValueKind.Logical => "logical",
        _ => "factor",
    };

    private static void WriteInput(SavedWriter writer, InputColumn input)
    {
        writer.Text("name", input.Name);
        writer.Text("type", TypeName(input.Kind));
        writer.Texts("levels", input.Kind == ValueKind.Level ? input.Levels : null);
    }

    private static InputColumn[] ReadInputs(SavedValue saved)
    {
        InputColumn[] inputs = saved.Items(input => input["type"].OneOf(Enum.GetValues<ValueKind>(), TypeName) switch
        {
            ValueKind.Number => new InputColumn(input["name"].Text(), ValueKind.Number, null),
            ValueKind.Logical => new InputColumn(input["name"].Text(), ValueKind.Logical, FactorVariable.LogicalLevels),
            _ => new InputColumn(input["name"].Text(), ValueKind.Level, input["levels"].Names()),
        });
        return inputs.DistinctBy(input => input.Name).Count() == inputs.Length
            ? inputs
            : throw saved.Invalid("a list of distinct columns");
    }
}
