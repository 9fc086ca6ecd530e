using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>
/// The terms of one design, compiled for the data to be fitted, from which they learn their encoding.
/// </summary>
internal sealed class TermFrame
{
    private readonly Formula formula;
    private readonly string[] dotColumns;
    private readonly Dictionary<string, double[]> constants = [];
    private readonly Dictionary<string, string[]> reordered = [];
    private readonly Dataset data;
    private readonly double[]? counts;
    private readonly WholeSource? whole;

    public TermFrame(Formula formula, string[] dotColumns, Dataset data, double[]? counts, WholeSource? whole)
    {
        (this.formula, this.dotColumns, this.data) = (formula, dotColumns, data);
        (this.counts, this.whole) = (counts, whole);
        List = TermExpander.Expand(formula, dotColumns);
        SizeLimits.RequireFewPolynomials(List, formula.Response);
    }

    public TermList List { get; }

    public CompiledTerms Terms => field ??= Compile();

    /// <summary>A scope of the data, whose constants are kept with the encoding.</summary>
    public Scope NewScope() => new(data, constants, reordered) { Counts = counts, Whole = whole };

    /// <summary>
    /// Encodes the given complete rows, or all rows if null. Factors get the levels that those rows tell of.
    /// </summary>
    public (DesignEncoding Encoding, DesignMatrix Design) Encode(
        int[]? rows, bool[]? incomplete, Contrasts contrasts, InputColumn[] responseInputs, string[]? thresholds = null)
    {
        var evaluator = new Evaluator(Terms.Scope, incomplete);

        // The factors decide the size of the design. The numbers wait until that has been checked against the limits.
        Variable[]?[] factors =
            Array.ConvertAll(Terms.Predictors, predictor => predictor.IsFactor ? Evaluate(predictor) : null);
        InputColumn[] inputs = [.. Terms.Scope.Columns.Select(InputColumn.Of)];
        var levels = new Dictionary<string, string[]>(reordered);
        foreach ((TermVariable predictor, Variable[]? parts) in Terms.Predictors.Zip(factors))
        {
            switch (predictor.Parts[0], parts?[0])
            {
                case ({ Kind: ValueKind.Level, Slot: int slot }, FactorVariable factor):
                    IEnumerable<TermVariable> ofColumn = Terms.Predictors.Where(each => each.Parts[0].Slot == slot);
                    inputs[slot] = inputs[slot] with { Levels = KnownLevels(factor, ofColumn) };
                    break;
                case ({ Kind: ValueKind.Level }, FactorVariable factor):
                    levels[predictor.Name] = KnownLevels(factor, [predictor]);
                    break;
                case ({ Kind: ValueKind.Number }, FactorVariable factor):
                    levels[predictor.Name] = [.. KnownLevels(factor, [predictor]).Where(IsNumber)];
                    break;
            }
        }

        var state = new EncodingState(formula, dotColumns, inputs, responseInputs, constants, levels, contrasts);
        var encoding = new DesignEncoding(state with { Thresholds = thresholds ?? [] });
        Variable[][] values = [.. Terms.Predictors.Select((predictor, p) => factors[p] ?? Evaluate(predictor))];
        DesignMatrix design = encoding.Layout.Assemble(values, rows?.Length ?? data.RowCount, incomplete: null);
        return (encoding, design.WithPartOffsets(Array.ConvertAll(Terms.PartOffsets, Sum)));

        double[]? Sum(Operand[] offsets) => evaluator.Sum(offsets)?.Values is { } sum
            ? rows is null ? sum : DesignMatrix.Gather(sum, rows)
            : null;

        Variable[] Evaluate(TermVariable predictor) =>
            Array.ConvertAll(evaluator.Values(predictor), part => rows is null ? part : part.Take(rows));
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

    private CompiledTerms Compile()
    {
        var terms = new CompiledTerms(NewScope(), List);

        // A removed column is not read, but a misspelt one would silently leave the real one in.
        IEnumerable<string> removed = List.Removed.SelectMany(variable => variable.Names);
        foreach (string name in removed.Except(data.ColumnNames).Except(NameExpression.Constants))
        {
            data.Stored(name);
        }

        return terms;
    }
}
