using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>factor(x, levels, labels)</c>, <c>as.factor(x)</c> and <c>relevel(x, ref)</c>, alone or inside one another.
/// </summary>
internal static class FactorCall
{
    public static TermVariable Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Function switch
        {
            "factor" => call.Match(1, "x", "levels", "labels", "exclude", "ordered"),
            "relevel" => call.Match(2, "x", "ref"),
            _ => [call.Single()],
        };
        TermVariable inner = arguments[0] is CallExpression { Function: "factor" or "as.factor" or "relevel" } nested
            ? Compile(scope, nested)
            : CompileValues(scope, call, arguments[0]!);
        LabelledLevel[]? pairs = arguments switch
        {
            [_, Expression reference] => Relevel(call, PairsOf(scope, inner), reference, inner),
            [_, _, _, not null, _] => throw new GlmException(
                $"In '{call.Text}', exclude is not available. Leave those rows out with Dataset.Where."),
            [_, _, _, _, { AsSwitch: not false }] => throw Ordered(call, "ordered"),
            [_, null, Expression labels, ..] =>
                Label(call, PairsOf(scope, inner), Distinct(PairsOf(scope, inner)), labels),
            [_, Expression levels, var labels, ..] => Order(call, inner, levels, labels),
            _ => inner.Relabelling?.Pairs,
        };
        return inner with
        {
            Name = call.Text,
            IsDeclaredFactor = inner.IsDeclaredFactor || call.Function != "relevel",
            Relabelling = pairs is null ? null : new(call.Text, pairs),
        };
    }

    public static GlmException Ordered(CallExpression call, string argument) => GlmException.Of(
        $"'{call.Text}' asks for an ordered factor, whose polynomial contrasts are not available.",
        $"Leave {argument} out, or use poly() of a score.");

    private static TermVariable CompileValues(Scope scope, CallExpression call, Expression values)
    {
        bool makesFactor = call.Function != "relevel";
        if (makesFactor && values is NameExpression column)
        {
            scope.AllowLabels(column.Name);
        }

        Operand operand = scope.Compile(values);
        return makesFactor || operand.Kind != ValueKind.Number
            ? new(call.Text, [operand], IsFactor: true)
            : throw GlmException.Of(
                $"In '{call.Text}', '{values.Text}' holds numbers and has no levels.",
                $"Put factor({values.Text}) in its place.");
    }

    /// <summary>
    /// The levels and labels so far. Where no call has listed them, they are those that occur in the fitted data.
    /// </summary>
    private static LabelledLevel[] PairsOf(Scope scope, TermVariable factor) =>
        factor.Relabelling?.Pairs ?? Unchanged(scope.LevelsOf(factor.Parts[0]));

    private static LabelledLevel[] Unchanged(string[] levels) =>
        Array.ConvertAll(levels, level => new LabelledLevel(level, level));

    private static string[] Distinct(LabelledLevel[] pairs) => [.. pairs.Select(pair => pair.Label).Distinct()];

    private static LabelledLevel[] Order(CallExpression call, TermVariable inner, Expression levels, Expression? labels)
    {
        string[] listed = Array.ConvertAll(ConstantList.Items(call, levels), level => Spell(level, inner));
        if (listed.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } repeated)
        {
            throw GlmException.Of($"'{call.Text}' lists the level {Quoted.Text(repeated)} twice. List each once.");
        }

        var byLabel = (inner.Relabelling?.Pairs ?? Unchanged(listed)).ToLookup(pair => pair.Label);
        LabelledLevel[] pairs = [.. listed.SelectMany(label => byLabel[label])];
        return labels is null ? pairs : Label(call, pairs, listed, labels);
    }

    /// <summary>As in R, a single label is numbered for each level.</summary>
    private static LabelledLevel[] Label(CallExpression call, LabelledLevel[] pairs, string[] levels, Expression labels)
    {
        string[] given = Array.ConvertAll(ConstantList.Items(call, labels), ConstantList.Spell);
        if (given is [string stem] && levels.Length > 1)
        {
            given = [.. levels.Select((_, place) => Invariant($"{stem}{place + 1}"))];
        }

        if (given.Length != levels.Length)
        {
            throw GlmException.Of(
                $"'{call.Text}' has {given.Length} labels for the {levels.Length} levels {Quoted.List(levels)}.",
                $"Give one for each.");
        }

        Dictionary<string, int> placeOf = Levels.Index(levels);
        return Array.ConvertAll(pairs, pair => pair with { Label = given[placeOf[pair.Label]] });
    }

    /// <summary>As in R, a number is the place of the reference and text is its name.</summary>
    private static LabelledLevel[] Relevel(
        CallExpression call, LabelledLevel[] pairs, Expression reference, TermVariable inner)
    {
        string[] labels = Distinct(pairs);
        string first = reference switch
        {
            NumberExpression { Value: >= 1 and double place } when double.IsInteger(place) && place <= labels.Length =>
                labels[(int)place - 1],
            StringExpression or LogicalExpression => Spell(reference, inner),
            _ => throw GlmException.Of(
                $"In '{call.Text}', ref must be a level in quotes, or its place from 1 to {labels.Length}."),
        };
        return labels.Contains(first)
            ? [.. pairs.OrderBy(pair => pair.Label != first)]
            : throw GlmException.Of(
                $"In '{call.Text}', there is no level {Quoted.Text(first)}.",
                $"{NearestName.Hint(first, labels, "levels")}");
    }

    /// <summary>
    /// A constant as the factor spells its levels: 100000 is "1e+05" in a factor of numbers, but not in one of text.
    /// </summary>
    private static string Spell(Expression constant, TermVariable factor) => (constant, factor.Parts[0].Kind) switch
    {
        (NumberExpression number, ValueKind.Level) => Factors.Label(number.Value),
        (NumberExpression number, _) => RText.Number(number.Value),
        (StringExpression text, ValueKind.Number) when factor.Relabelling is null
            && double.TryParse(text.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) =>
            RText.Number(value),
        _ => ConstantList.Spell(constant),
    };
}
