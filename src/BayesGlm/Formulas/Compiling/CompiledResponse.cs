using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// The left side of a formula, compiled against one scope: one variable, or one for each argument of <c>cbind</c>.
/// </summary>
internal sealed class CompiledResponse
{
    private readonly (string Name, TermVariable Value)[] parts;

    public CompiledResponse(Scope scope, Expression response)
    {
        Scope = scope;
        parts = Array.ConvertAll(
            Parts(response), part => (part.Name ?? part.Value.Label, scope.CompilePredictor(part.Value)));
        if (scope.Columns.Count == 0 || parts.Any(part => part.Value.Parts.Length > 1))
        {
            throw Refusal(response);
        }
    }

    public Scope Scope { get; }

    /// <summary>The rows that have no response; null if there are none.</summary>
    public bool[]? FindIncomplete() =>
        new Completeness(Scope, parts.Select(part => part.Value.Parts[0])).FindIncomplete();

    public static Argument[] Parts(Expression response) =>
        response is CallExpression { Function: "cbind" } call ? call.Arguments : [new(null, response)];

    public static GlmException Refusal(Expression response) =>
        new($"'{response.Text}' cannot be a response. Name a column, an expression of columns, or cbind() of several.");

    /// <summary>
    /// A row without weight is never used, so its response may be undefined, as cost / claims is with no claims.
    /// </summary>
    public Variable[] Evaluate(bool[]? incomplete, bool[]? weightless)
    {
        var evaluator = new Evaluator(Scope, Evaluator.Either(incomplete, weightless));

        // Such a response must not pass for a missing one.
        bool[]? excused = weightless?.Select((hasNoWeight, row) => hasNoWeight && incomplete?[row] != true).ToArray();
        Variable Excuse(Variable values) =>
            values is NumericVariable numbers ? Evaluator.Filled(numbers, excused) : values;
        return Array.ConvertAll(parts, part => Excuse(evaluator.Evaluate(part.Value)[0]) switch
        {
            NumericVariable numbers when numbers.Name != part.Name => new NumericVariable(part.Name, numbers.Values),
            FactorVariable factor when factor.Name != part.Name =>
                new FactorVariable(part.Name, factor.Codes, factor.Levels, factor.IsLogical),
            Variable named => named,
        });
    }
}
