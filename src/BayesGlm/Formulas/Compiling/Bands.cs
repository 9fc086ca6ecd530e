using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary><c>cut(x, breaks, labels, include.lowest, right, dig.lab)</c>: the band in which a number lies.</summary>
internal static class Bands
{
    private const int MostLabelDigits = 12;

    public static Operand Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments =
            call.Match(2, "x", "breaks", "labels", "include.lowest", "right", "dig.lab", "ordered_result");
        if (call.Switch(arguments[6], "ordered_result"))
        {
            throw FactorCall.Ordered(call, "ordered_result");
        }

        Operand x = scope.CompileNumber(arguments[0]!);
        double[] breaks = Breaks(scope, call, x, arguments[1]!);
        bool closesBothEnds = call.Switch(arguments[3], "include.lowest");
        bool closesRight = call.Switch(arguments[4], "right", byDefault: true);
        int digits = arguments[5] is { } given ? call.Whole(given, "dig.lab", 1, 17) : 3;
        bool isNumbered = arguments[2]?.AsSwitch == false;
        string[] labels = arguments[2] is { } list && !isNumbered
            ? Array.ConvertAll(ConstantList.Items(call, list), ConstantList.Spell)
            : Names(breaks, digits, closesRight, closesBothEnds);
        if (labels.Length != breaks.Length - 1)
        {
            throw GlmException.Of(
                $"'{call.Text}' has {labels.Length} labels for {breaks.Length - 1} bands. Give one for each.");
        }

        // Bands with one label are merged.
        string[] levels = [.. labels.Distinct()];
        int[] codes = isNumbered ? [.. Enumerable.Range(1, labels.Length)] : Levels.Places(labels, levels);

        // Each band starts at its least number, so one search serves whichever ends are closed.
        double[] starts = closesRight ? Array.ConvertAll(breaks[..^1], Math.BitIncrement) : breaks[..^1];
        starts[0] = closesBothEnds ? breaks[0] : starts[0];
        double last = closesRight || closesBothEnds ? breaks[^1] : Math.BitDecrement(breaks[^1]);
        double CodeOf(double value) =>
            value >= starts[0] && value <= last ? codes[SortedValues.PieceOf(starts, value)] : double.NaN;

        Operand band = UnaryRule.Step(CodeOf, isNumbered ? ValueKind.Number : ValueKind.Level).Of(call, x);
        return isNumbered ? band : band with
        {
            Levels = levels,
            Examples = x.Slot is null ? [] : Array.ConvertAll(starts, start => Math.Max(start, double.MinValue)),
        };
    }

    private static double[] Breaks(Scope scope, CallExpression call, Operand x, Expression given)
    {
        double[] breaks = [.. ConstantList.Numbers(scope, call, given).Order()];
        if (breaks.Length < 2)
        {
            Expression number = breaks is [double only] ? new NumberExpression(only) : given;
            int count = call.Whole(number, "breaks, unless it is a list,", 2, DesignMatrix.MaxColumns);
            breaks = scope.Constants(call, count + 1, x, values => OfEqualWidth(call, values, count));
        }

        int tie = Enumerable.Range(1, breaks.Length - 1).FirstOrDefault(next => !(breaks[next] > breaks[next - 1]));
        return tie == 0 ? breaks : throw GlmException.Of(
            $"'{call.Text}' has the break {RText.Number(breaks[tie])} twice. Give distinct breaks, or fewer bands.");
    }

    /// <summary>As in R, the outer breaks lie a thousandth of the range beyond the data.</summary>
    private static double[] OfEqualWidth(CallExpression call, FittedValues values, int count)
    {
        double least = ConstantList.RequireSome(call, values).Least;
        double greatest = values.Greatest, margin = (greatest - least) / 1000;
        return margin > 0 && double.IsFinite(margin)
            ? [least - margin, .. ConstantList.Evenly(least, greatest, count + 1)[1..^1], greatest + margin]
            : throw GlmException.Of(
                $"'{call.Text}' has no range to divide: its values run from {least} to {greatest}. Remove the term.");
    }

    /// <summary>R's names, with more digits if they are needed to tell the breaks apart.</summary>
    private static string[] Names(double[] breaks, int leastDigits, bool closesRight, bool closesBothEnds)
    {
        string[]? ends = Enumerable.Range(leastDigits, Math.Max(MostLabelDigits - leastDigits, 0) + 1)
            .Select(digits => Array.ConvertAll(breaks, end => RText.Significant(end, digits)))
            .FirstOrDefault(texts => texts.Distinct().Count() == texts.Length);

        // R pads Inf to the width of -Inf.
        if (ends is ["-Inf", .., "Inf"])
        {
            ends[^1] = " Inf";
        }

        return [.. Enumerable.Range(0, breaks.Length - 1).Select(band =>
        {
            char open = !closesRight || (closesBothEnds && band == 0) ? '[' : '(';
            char close = closesRight || (closesBothEnds && band == breaks.Length - 2) ? ']' : ')';
            return ends is null ? Invariant($"Range_{band + 1}") : $"{open}{ends[band]},{ends[band + 1]}{close}";
        })];
    }
}
