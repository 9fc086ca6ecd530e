using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>A formula's response, predictors and offset, evaluated on every row of the data to be fitted.</summary>
internal sealed class ModelFrame
{
    private readonly Formula formula;
    private readonly string[] dotColumns;
    private readonly Dictionary<string, double[]> constants = [];
    private readonly Dictionary<string, string[]> reordered = [];
    private readonly CompiledTerms terms;
    private readonly InputColumn[] responseInputs;
    private readonly Evaluator evaluator;

    /// <summary>A dot in the formula stands for the columns that are neither in the response nor reserved.</summary>
    public ModelFrame(
        string formulaText, Dataset data, IReadOnlyCollection<string> reservedColumns, bool[]? weightless = null)
    {
        formula = FormulaParser.Parse(formulaText);
        dotColumns = formula.Terms.Names.Contains(".")
            ? [.. data.ColumnNames.Except(formula.Response.Names).Except(reservedColumns)]
            : [];
        TermList list = TermExpander.Expand(formula, dotColumns);
        SizeLimits.RequireFewPolynomials(list, formula.Response);
        var response = new CompiledResponse(new Scope(data, constants, reordered), formula.Response);
        terms = new CompiledTerms(new Scope(data, constants, reordered), list.Variables, list.Offsets);
        RequireColumns(list.Removed, data);

        Incomplete = Evaluator.FindIncomplete(response.Scope.Columns.Union(terms.Scope.Columns));
        Response = response.Evaluate(Incomplete, weightless);
        responseInputs = [.. response.Scope.Columns.Select(InputColumn.Of)];
        evaluator = new Evaluator(terms.Scope, Incomplete);
        Offset = evaluator.Sum(terms.Offsets);
    }

    /// <summary>One variable, or one for each argument of <c>cbind</c>.</summary>
    public Variable[] Response { get; }

    /// <summary>The sum of the <c>offset()</c> terms; null if there are none.</summary>
    public NumericVariable? Offset { get; }

    /// <summary>The rows in which a column that the formula uses is missing; null if there are none.</summary>
    public bool[]? Incomplete { get; }

    /// <summary>
    /// Encodes the given complete rows, or all rows if null. Factors get the levels that those rows tell of.
    /// </summary>
    public (DesignEncoding Encoding, DesignMatrix Design) Encode(int[]? rows, Contrasts contrasts)
    {
        // The factors decide the size of the design. The numbers wait until that has been checked against the limits.
        Variable[]?[] factors =
            Array.ConvertAll(terms.Predictors, predictor => predictor.IsFactor ? Evaluate(predictor, rows) : null);
        InputColumn[] inputs = [.. terms.Scope.Columns.Select(InputColumn.Of)];
        var levels = new Dictionary<string, string[]>(reordered);
        foreach ((TermVariable predictor, Variable[]? parts) in terms.Predictors.Zip(factors))
        {
            switch (predictor.Parts[0], parts?[0])
            {
                case ({ Kind: ValueKind.Level, Slot: int slot }, FactorVariable factor):
                    IEnumerable<TermVariable> ofColumn = terms.Predictors.Where(each => each.Parts[0].Slot == slot);
                    inputs[slot] = inputs[slot] with { Levels = KnownLevels(factor, ofColumn) };
                    break;
                case ({ Kind: ValueKind.Number }, FactorVariable factor):
                    levels[predictor.Name] = [.. KnownLevels(factor, [predictor]).Where(IsNumber)];
                    break;
            }
        }

        var state = new EncodingState(formula, dotColumns, inputs, responseInputs, constants, levels, contrasts);
        var encoding = new DesignEncoding(state);
        Variable[][] values = [.. terms.Predictors.Select((predictor, p) => factors[p] ?? Evaluate(predictor, rows))];
        return (encoding, encoding.Layout.Assemble(values, rows?.Length ?? terms.Scope.RowCount, incomplete: null));
    }

    /// <summary>
    /// The levels that the rows have, then those that every predictor made from the factor merges with one of them.
    /// </summary>
    private static string[] KnownLevels(FactorVariable factor, IEnumerable<TermVariable> predictors)
    {
        string[] inUse = Levels.InUse(factor);
        IEnumerable<string> merged = predictors
            .Select(predictor => predictor.Relabelling?.MergedWith(inUse) ?? [])
            .Aggregate((common, next) => common.Intersect(next));
        return merged.Any() ? [.. inUse, .. merged] : inUse;
    }

    private static bool IsNumber(string level) => double.TryParse(level, CultureInfo.InvariantCulture, out _);

    private Variable[] Evaluate(TermVariable predictor, int[]? rows) =>
        Array.ConvertAll(evaluator.Values(predictor), part => rows is null ? part : part.Take(rows));

    /// <summary>A removed column is not read, but a misspelt one would silently leave the real one in.</summary>
    private static void RequireColumns(Expression[] removed, Dataset data)
    {
        var names = removed.SelectMany(variable => variable.Names);
        foreach (string name in names.Except(data.ColumnNames).Except(["pi", "T", "F"]))
        {
            data.Stored(name);
        }
    }
}
