using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>A formula's response, predictors and offset, evaluated on every row of the data to be fitted.</summary>
internal sealed class ModelFrame
{
    private readonly Formula formula;
    private readonly TermFrame population;
    private readonly InputColumn[] responseInputs;

    /// <summary>
    /// A dot in the formula stands for the columns that are not in the response, not reserved, and name no groups.
    /// </summary>
    public ModelFrame(
        Formula formula, Dataset data, IReadOnlyCollection<string> reservedColumns,
        bool[]? weightless = null, double[]? counts = null, WholeSource? whole = null)
    {
        this.formula = formula;
        population = new(formula, DotColumns(formula, data, reservedColumns), data, counts, whole);
        var response = new CompiledResponse(population.NewScope(), formula.Response);
        CompiledTerms terms = population.Terms;
        Groups =
            [.. population.List.Factors.Select(each => new GroupFrame(each, formula.Response, data, counts, whole))];

        Incomplete = Groups.Select(group => group.FindIncomplete())
            .Append(response.FindIncomplete())
            .Aggregate(terms.FindIncomplete(), Evaluator.Either);
        Response = response.Evaluate(Incomplete, weightless);
        responseInputs = [.. response.Scope.Columns.Select(InputColumn.Of)];
        Offset = new Evaluator(terms.Scope, Incomplete).Sum(terms.Offsets);
    }

    public ModelFrame(string formula, Dataset data, IReadOnlyCollection<string> reservedColumns)
        : this(FormulaParser.Parse(formula), data, reservedColumns)
    {
    }

    /// <summary>One variable, or one for each argument of <c>cbind</c>.</summary>
    public Variable[] Response { get; }

    public GroupFrame[] Groups { get; }

    /// <summary>The terms of the mean and the parts, and then those within the group terms.</summary>
    public IEnumerable<CompiledTerms> Terms => Groups.SelectMany(group => group.Terms).Prepend(population.Terms);

    /// <summary>The sum of the <c>offset()</c> terms; null if there are none.</summary>
    public NumericVariable? Offset { get; }

    /// <summary>The rows in which a column that the formula uses is missing; null if there are none.</summary>
    public bool[]? Incomplete { get; }

    /// <summary>Whether its coding depends on how many observations each row counts for.</summary>
    public bool CountsRows => formula.AllTerms.Any(terms => terms.Calls("lump"))
        || formula.Response.Calls("lump")
        || population.Terms.Predictors.Any(predictor => predictor.Smooth is not null);

    /// <inheritdoc cref="TermFrame.Encode"/>
    public (DesignEncoding Encoding, DesignMatrix Design) Encode(
        int[]? rows, Contrasts contrasts, string[]? thresholds = null) =>
        population.Encode(rows, Incomplete, contrasts, responseInputs, thresholds);

    /// <summary>The same for each grouping factor.</summary>
    public (GroupEncoding Encoding, GroupFactor Factor)[] EncodeGroups(int[]? rows, Contrasts contrasts) =>
        Array.ConvertAll(Groups, group => group.Encode(rows, Incomplete, contrasts));

    private static string[] DotColumns(Formula formula, Dataset data, IReadOnlyCollection<string> reserved)
    {
        if (!formula.AllTerms.Any(terms => terms.Names.Contains(".")))
        {
            return [];
        }

        IEnumerable<string> others = data.ColumnNames.Except(formula.Response.Names).Except(reserved);
        return [.. others.Except(GroupingColumns(formula.Terms))];
    }

    private static IEnumerable<string> GroupingColumns(Expression terms) => terms switch
    {
        GroupExpression { Inner: ChainExpression chain } when GroupTerm.IsOne(chain) => chain.Rest[0].Operand.Names,
        GroupExpression parentheses => GroupingColumns(parentheses.Inner),
        ChainExpression chain =>
            GroupingColumns(chain.First).Concat(chain.Rest.SelectMany(step => GroupingColumns(step.Operand))),
        _ => [],
    };
}
