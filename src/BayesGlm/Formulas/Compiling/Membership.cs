using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>Tests of a value against constants: <c>x %in% c(...)</c>, and == or != between a factor and text.</summary>
internal static class Membership
{
    /// <summary>As in R, a missing value is in no list.</summary>
    public static Operand Compile(Scope scope, ChainExpression test)
    {
        Expression list = test.Rest[^1].Operand;
        Operand x = scope.Compile(test.Rest is [_] ? test.First : new ChainExpression(test.First, test.Rest[..^1]));
        if (x.Kind != ValueKind.Level)
        {
            HashSet<double> numbers = [.. ConstantList.Numbers(scope, test, list)];
            return UnaryRule.Step(value => numbers.Contains(value) ? 1 : 0, ValueKind.Logical).Of(test, x);
        }

        string[] listed = Array.ConvertAll(ConstantList.Items(test, list), item =>
            item is NumberExpression number ? Factors.Label(number.Value) : ConstantList.Spell(item));
        return x.LookUp(test, ValueKind.Logical, Truths(scope, test, x, listed, ifListed: 1), 0, ifMissing: 0);
    }

    public static Operand CompileEquality(Scope scope, ChainExpression test, Expression factor, StringExpression level)
    {
        if (scope.Compile(factor) is not { Kind: ValueKind.Level } x)
        {
            throw new GlmException(
                $"'{test.Text}' compares '{factor.Text}', which is not a factor column, with text. Remove the quotes.");
        }

        double ifSame = test.Rest[0].Symbol == "==" ? 1 : 0;
        return x.LookUp(test, ValueKind.Logical, Truths(scope, test, x, [level.Value], ifSame), 1 - ifSame, double.NaN);
    }

    /// <summary>The outcome for each level. One that the data lack is probably misspelt, and is refused.</summary>
    private static double[] Truths(Scope scope, ChainExpression test, Operand x, string[] listed, double ifListed)
    {
        if (scope.IsLearning && listed.Except(x.Levels!).FirstOrDefault() is { } absent)
        {
            throw GlmException.Of(
                $"In '{test.Text}', column '{x.Source.Label}' has no level {RText.Quoted(absent, '"')}.",
                $"{NearestName.Hint(absent, x.Levels!, "levels")}");
        }

        HashSet<string> members = [.. listed];
        return Array.ConvertAll(x.Levels!, level => members.Contains(level) ? ifListed : 1 - ifListed);
    }
}
