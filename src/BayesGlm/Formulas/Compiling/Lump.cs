using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>lump(x, n)</c>: the levels with fewer than n observations in the fit become one, which unseen levels join.
/// </summary>
internal static class Lump
{
    /// <summary>The name of the lump, and its last level. A level of the data with this name is part of it.</summary>
    public const string Other = "Other";

    public static Operand Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(2, "x", "n");
        if (arguments[1]!.AsNumber is not (> 0 and double least))
        {
            throw GlmException.Of($"In '{call.Text}', n must be a number above 0: the rows that a level needs.");
        }

        if (arguments[0] is NameExpression column)
        {
            scope.AllowLabels(column.Name);
        }

        // Numbers are taken as labels anyway, and a lump may be wanted for more of them than factor() allows.
        Operand x = scope.Compile(arguments[0] is CallExpression { Function: "factor" or "as.factor" } factor
            ? factor.Single()
            : arguments[0]!);
        x = x.Kind == ValueKind.Logical ? x with { Levels = FactorVariable.LogicalLevels } : x;
        string[] levels = scope.LevelsOfCall(call, () => Learn(scope, call, x, least));
        bool hasLump = levels is [.., Other];
        if (x.Kind == ValueKind.Number)
        {
            return OfNumbers(call, x, hasLump ? levels : [.. levels, Other]);
        }

        // With nothing lumped it is the factor itself, which refuses an unseen level by name.
        return hasLump ? x.Recoded(call, levels, otherwise: levels.Length - 1) : x;
    }

    private static string[] Learn(Scope scope, CallExpression call, Operand x, double least)
    {
        (FactorVariable factor, double[]? ofRows) = scope.LabelsOf(x, isCounted: true);
        double[] counts = new double[factor.Levels.Length];
        for (int row = 0; row < factor.Length; row++)
        {
            if (factor.Codes[row] is >= 0 and int code && (ofRows?[row] ?? 1) is > 0 and double count)
            {
                counts[code] += count;
            }
        }

        string[] kept = [.. factor.Levels.Where((level, code) => counts[code] >= least && level != Other)];
        if (kept is [])
        {
            throw GlmException.Of(
                $"'{call.Text}' would lump every level, since the commonest has {counts.Append(0).Max()} rows.",
                $"Lower n, or remove the term.");
        }

        return counts.Count(count => count > 0) > kept.Length ? [.. kept, Other] : kept;
    }

    private static Operand OfNumbers(CallExpression call, Operand x, string[] levels)
    {
        double[] kept = Array.ConvertAll(levels[..^1], level =>
            double.TryParse(level, CultureInfo.InvariantCulture, out double number) ? number : double.NaN);
        var codeOf = kept.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        double CodeOf(double value) => double.IsNaN(value) ? value : codeOf.GetValueOrDefault(value, kept.Length);
        return UnaryRule.Step(CodeOf, ValueKind.Level).Of(call, x) with
        {
            Levels = levels,
            Examples = x.Slot is null ? [] : [.. kept, Math.BitIncrement(kept.Append(0).Max())],
        };
    }
}
