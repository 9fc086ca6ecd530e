using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>The variables and offsets of a formula, compiled against one scope.</summary>
internal sealed class CompiledTerms
{
    public CompiledTerms(Scope scope, Expression[] variables, CallExpression[] offsets)
    {
        Scope = scope;
        Predictors = Array.ConvertAll(variables, scope.CompilePredictor);
        PredictorColumnCount = scope.Columns.Count;
        Offsets = Array.ConvertAll(offsets, offset => scope.CompileNumber(offset.Single()) with { Source = offset });
    }

    public Scope Scope { get; }

    public TermVariable[] Predictors { get; }

    public Operand[] Offsets { get; }

    public Completeness Completeness =>
        field ??= new(Scope, Predictors.SelectMany(predictor => predictor.Parts).Concat(Offsets));

    /// <summary>How many of the scope's columns the predictors read. Only offsets read the rest.</summary>
    public int PredictorColumnCount { get; }

    /// <summary>The rows that lack a value which is needed; null if there are none.</summary>
    public bool[]? FindIncomplete() =>
        Scope.Columns.Any(column => column.HasMissing) ? Completeness.FindIncomplete() : null;
}
