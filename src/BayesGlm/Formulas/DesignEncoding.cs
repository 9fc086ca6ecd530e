using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>New rows, encoded as the fitted ones were.</summary>
/// <param name="Design">One row for every input row. An incomplete row holds finite values that mean nothing.</param>
/// <param name="Offset">The sum of the offsets, finite in every row; null if there are none.</param>
/// <param name="Incomplete">The rows in which a value that was needed is missing; null if there are none.</param>
internal sealed record EncodedRows(DesignMatrix Design, double[]? Offset, bool[]? Incomplete);

/// <summary>Turns rows into a design exactly as the fitted rows were. It is immutable and holds no rows.</summary>
internal sealed class DesignEncoding
{
    private readonly TermList list;
    private readonly Dictionary<string, InputColumn> inputsByName;

    public DesignEncoding(EncodingState state)
    {
        State = state;
        list = TermExpander.Expand(state.Formula, state.DotColumns);
        SizeLimits.RequireFewPolynomials(list, state.Formula.Response);
        inputsByName = state.Inputs.ToDictionary(input => input.Name);
        Compiled = Compile(new Dataset(Array.ConvertAll(state.Inputs, input => input.Empty())), includeOffsets: true);
        Layout = new DesignLayout(list, Compiled, state);
        Inputs = [.. Compiled.Scope.Columns.Select(column => inputsByName[column.Name])];
        Terms = state.MatrixHasIntercept == true ? Layout.Terms[1..] : Layout.Terms;
    }

    public EncodingState State { get; }

    /// <summary>
    /// The predictors and offsets, compiled for rows that hold the values of <see cref="Inputs"/> in order.
    /// </summary>
    public CompiledTerms Compiled { get; }

    public DesignLayout Layout { get; }

    public IReadOnlyList<string> ColumnNames => Layout.ColumnNames;

    /// <summary>The terms in the order of their columns. The intercept is not one.</summary>
    public IReadOnlyList<EncodedTerm> Terms { get; }

    public IReadOnlyList<EncodedSmooth> Smooths => Layout.Smooths;

    /// <summary>Whether column 0 is the intercept.</summary>
    public bool HasIntercept => State.MatrixHasIntercept ?? (list.HasIntercept && Layout.Thresholds == 0);

    public int InterceptCount => Enumerable.Range(0, ColumnNames.Count).Count(IsIntercept);

    /// <summary>Whether a column is the intercept of some predictor, as a threshold is.</summary>
    public bool IsIntercept(int column) => (HasIntercept && column == 0) || Layout.Intercepts.Contains(column);

    /// <summary>The level with which the others are compared, for each factor that has one.</summary>
    public IReadOnlyList<(string Factor, string Level)> Baselines => Layout.Baselines;

    /// <summary>The formula's group terms, gathered by factor. They have encodings of their own.</summary>
    public IEnumerable<GroupTerm[]> GroupTerms => list.Factors;

    public bool HasOffset => list.Offsets.Length > 0;

    /// <summary>The formula; null for a model made from a matrix.</summary>
    public string? FormulaText => State.MatrixHasIntercept is null ? State.Formula.Text : null;

    /// <summary>The columns that the predictors read, then those that only offsets read.</summary>
    public IReadOnlyList<InputColumn> Inputs { get; }

    /// <summary>The columns that the predictors read.</summary>
    public IEnumerable<InputColumn> PredictorInputs => Inputs.Take(Compiled.PredictorColumnCount);

    /// <summary>
    /// Reads the numeric columns x1, x2 and so on as they are, x1 included when it is the intercept, and the response
    /// y.
    /// </summary>
    public static DesignEncoding ForMatrix(int columns, bool hasIntercept)
    {
        string[] names = [.. Enumerable.Range(1, columns).Select(number => Invariant($"x{number}"))];
        InputColumn[] inputs = Array.ConvertAll(names, name => new InputColumn(name, ValueKind.Number, null));
        Formula formula = FormulaParser.Parse("y ~ 0 + .");
        return new(new(formula, names, inputs, [], [], [], Contrasts.Treatment) { MatrixHasIntercept = hasIntercept });
    }

    /// <summary>
    /// Without offsets, the columns that only they read need not be there. Ignored rows count as incomplete.
    /// </summary>
    public EncodedRows Encode(Dataset newRows, bool includeOffsets = true, bool[]? ignored = null)
    {
        CompiledTerms terms = Compile(newRows, includeOffsets);
        bool[]? incomplete = Evaluator.Either(terms.FindIncomplete(), ignored);
        var evaluator = new Evaluator(terms.Scope, incomplete);
        Variable[][] values = Array.ConvertAll(terms.Predictors, evaluator.Values);
        double[]? Sum(Operand[] offsets) =>
            evaluator.Sum(offsets) is { } sum ? Evaluator.Filled(sum, incomplete).Values : null;
        DesignMatrix design = Layout.Assemble(values, newRows.RowCount, incomplete);
        return new(design.WithPartOffsets(Array.ConvertAll(terms.PartOffsets, Sum)), Sum(terms.Offsets), incomplete);
    }

    /// <summary>The rows that lack a value which the predictors or offsets read; null if there are none.</summary>
    public bool[]? FindIncomplete(Dataset rows) => Compile(rows, includeOffsets: true).FindIncomplete();

    /// <summary>
    /// The response in the given rows, missing where its columns are. A factor has the levels of those rows.
    /// </summary>
    public Variable[] EvaluateResponse(Dataset rows, bool[]? weightless = null)
    {
        Scope scope = ScopeOf(rows, State.ResponseInputs.ToDictionary(input => input.Name));
        var response = new CompiledResponse(scope, State.Formula.Response);
        return response.Evaluate(response.FindIncomplete(), weightless);
    }

    /// <summary>The values in any rows of a variable that is a factor, under the formula's labels.</summary>
    public FactorVariable FactorOf(string variable, Dataset rows, bool[]? ignored) =>
        (FactorVariable)ValuesOf(variable, rows, ignored);

    /// <summary>The same for any variable of one part.</summary>
    public Variable ValuesOf(string variable, Dataset rows, bool[]? ignored)
    {
        Scope scope = ScopeOf(rows, inputsByName);
        TermVariable found = scope.CompilePredictor(list.Variables.First(each => each.Text == variable));
        bool[]? incomplete = Evaluator.Either(new Completeness(scope, found.Parts).FindIncomplete(), ignored);
        return new Evaluator(scope, incomplete).Evaluate(found)[0];
    }

    public CompiledTerms Compile(Dataset rows, bool includeOffsets) =>
        Compile(ScopeOf(rows, inputsByName), includeOffsets);

    public CompiledTerms Compile(Scope scope, bool includeOffsets) => new(scope, list, includeOffsets);

    /// <summary>Whether another encoding has the same knots, breaks, centres and scales.</summary>
    public bool HasConstantsOf(DesignEncoding other) => State.Constants.All(own =>
        other.State.Constants.TryGetValue(own.Key, out double[]? theirs) && theirs.SequenceEqual(own.Value));

    private Scope ScopeOf(Dataset rows, Dictionary<string, InputColumn> expected) =>
        new(rows, State.Constants, State.ComputedLevels, expected);
}
