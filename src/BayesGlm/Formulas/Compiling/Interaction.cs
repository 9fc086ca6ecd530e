using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary><c>interaction(a, b, sep, lex.order)</c>: one factor, with a level for each combination.</summary>
internal static class Interaction
{
    private const int MostCombinations = 100_000;

    public static Operand Compile(Scope scope, CallExpression call)
    {
        // Combinations that no fitted row has are dropped whatever drop says, as glm drops them.
        ILookup<bool, Argument> byNaming = call.Arguments.ToLookup(argument => argument.Name is not null);
        Expression?[] options = call.Match(byNaming[true], 0, "drop", "sep", "lex.order");
        string separator = options[1] is null ? "." : (options[1] as StringExpression)?.Value
            ?? throw GlmException.Of($"In '{call.Text}', sep must be text in quotes.");
        bool firstIsSlowest = call.Switch(options[2], "lex.order");
        Operand[] factors = [.. byNaming[false].Select(argument => Factor(scope, argument.Value))];
        if (factors.Length < 2)
        {
            throw GlmException.Of($"'{call.Text}' needs at least two factors. Write interaction(a, b).");
        }

        if (factors.Aggregate(1.0, (count, factor) => count * Math.Max(factor.Levels!.Length, 1)) > MostCombinations)
        {
            throw GlmException.Of(
                $"'{call.Text}' has more than {MostCombinations:N0} combinations of levels, which is the limit.",
                $"Use lump() on its factors, or a group effect such as (1 | a:b).");
        }

        Operand all = factors.Aggregate((left, right) => firstIsSlowest
            ? Cross(call, left, right, (slow, fast) => slow + separator + fast)
            : Cross(call, right, left, (slow, fast) => fast + separator + slow));
        return all.Levels!.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } repeated
            ? throw GlmException.Of(
                $"'{call.Text}' gives two combinations the name {Quoted.Text(repeated)}. Choose another sep.")
            : all;
    }

    private static Operand Cross(CallExpression call, Operand slow, Operand fast, Func<string, string, string> name)
    {
        int count = fast.Levels!.Length;
        double Cell(double outer, double inner) => Math.Min((outer * count) + inner, Levels.Unseen);
        return new BinaryRule(Cell, (x, y) => Cell(x.Value, y.Value), ValueKind.Level).Of(call, slow, fast) with
        {
            Levels = [.. slow.Levels!.SelectMany(_ => fast.Levels, name)],
        };
    }

    private static Operand Factor(Scope scope, Expression argument)
    {
        Operand x = scope.Compile(argument is CallExpression { Function: "factor" or "as.factor" } factor
            ? factor.Single()
            : argument);
        if (x.Kind != ValueKind.Number)
        {
            return x with { Levels = x.Levels ?? FactorVariable.LogicalLevels };
        }

        // The numbers of new rows are named too, so that an unseen one can be reported.
        double[] values = scope.Evaluate(x);
        string[] levels = [.. scope.LevelsOf(x).Union(Levels.OfNumbers(x.Source.Text, values).Levels)];
        var numbers = new NumberLevels(levels);
        double CodeOf(double value) => double.IsNaN(value) ? value : numbers.CodeOf(value);
        return UnaryRule.Step(CodeOf, ValueKind.Level).Of(argument, x) with { Levels = levels };
    }
}
