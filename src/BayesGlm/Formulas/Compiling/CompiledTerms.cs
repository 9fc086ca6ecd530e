using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>The variables and offsets of a formula, compiled against one scope.</summary>
internal sealed class CompiledTerms
{
    public CompiledTerms(Scope scope, TermList list, bool includeOffsets = true)
    {
        Scope = scope;
        Predictors = Array.ConvertAll(list.Variables, scope.CompilePredictor);
        PredictorColumnCount = scope.Columns.Count;
        Offsets = OffsetsOf(list);
        PartOffsets = Array.ConvertAll(list.Parts, OffsetsOf);

        Operand Compile(CallExpression offset) => scope.CompileNumber(offset.Single()) with { Source = offset };
        Operand[] OffsetsOf(TermList terms) => includeOffsets ? Array.ConvertAll(terms.Offsets, Compile) : [];
    }

    public Scope Scope { get; }

    public TermVariable[] Predictors { get; }

    /// <summary>Those of the mean.</summary>
    public Operand[] Offsets { get; }

    /// <summary>Those of each further predictor.</summary>
    public Operand[][] PartOffsets { get; }

    public IEnumerable<Operand> AllOffsets => Offsets.Concat(PartOffsets.SelectMany(own => own));

    public Completeness Completeness =>
        field ??= new(Scope, Predictors.SelectMany(predictor => predictor.Parts).Concat(AllOffsets));

    /// <summary>How many of the scope's columns the predictors read. Only offsets read the rest.</summary>
    public int PredictorColumnCount { get; }

    /// <summary>The rows that lack a value which is needed; null if there are none.</summary>
    public bool[]? FindIncomplete() =>
        Scope.Columns.Any(column => column.HasMissing) ? Completeness.FindIncomplete() : null;
}
