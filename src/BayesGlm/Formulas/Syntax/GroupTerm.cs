namespace BayesGlm.Formulas.Syntax;

/// <summary>A term such as <c>(1 + x | school)</c>, for one grouping factor.</summary>
/// <param name="Effects">What stands before the bar: the terms that vary between groups.</param>
/// <param name="Keys">The columns whose combined values make a group.</param>
/// <param name="IsCorrelated">Whether the bar is single, so that the effects may be correlated.</param>
internal sealed record GroupTerm(Expression Effects, string[] Keys, bool IsCorrelated)
{
    private const int MostKeys = 20;

    /// <summary>The keys that are computed, by <c>cut</c> or <c>lump</c>. Such a key is the text of its call.</summary>
    public CallExpression[] Calls { get; private init; } = [];

    /// <summary>The columns from which the groups are found.</summary>
    public IEnumerable<string> KeyColumns =>
        Keys.Except(Calls.Select(call => call.Text)).Union(Calls.SelectMany(call => call.Names));

    /// <summary>The name of the grouping factor.</summary>
    public string Factor => string.Join(':', Keys);

    public string Text => $"({Effects.Text} {(IsCorrelated ? "|" : "||")} {string.Join(':', Keys.Select(Spelt))})";

    /// <summary>The formula whose design holds the columns of the effects.</summary>
    public Formula Formula(Expression response) => new($"{response.Text} ~ {Effects.Text}", response, Effects);

    /// <summary>The formula whose one variable is a computed key.</summary>
    public static Formula FormulaOf(CallExpression key, Expression response) =>
        new($"{response.Text} ~ {key.Text}", response, key);

    public static bool IsOne(ChainExpression chain) => chain.Rest[0].Symbol is "|" or "||";

    /// <summary>As in lme4, <c>a/b</c> gives a term for the factor a, and another for b:a.</summary>
    public static IEnumerable<GroupTerm> Of(ChainExpression chain)
    {
        if (chain.Rest is not [(string bar, Expression groups)])
        {
            throw GlmException.Of($"'({chain.Text})' has more than one bar. Write one term for each grouping factor.");
        }

        return FactorsOf(groups, chain).Select(keys => new GroupTerm(chain.First, keys, IsCorrelated: bar == "|")
        {
            Calls = [.. groups.Nodes.OfType<CallExpression>().IntersectBy(keys, call => call.Text)],
        });
    }

    private string Spelt(string key) => Calls.Any(call => call.Text == key) ? key : RText.Name(key);

    private static List<string[]> FactorsOf(Expression groups, Expression whole)
    {
        if (groups is GroupExpression parentheses)
        {
            return FactorsOf(parentheses.Inner, whole);
        }

        if (groups is not ChainExpression chain || chain.Rest.Any(step => step.Symbol != "/"))
        {
            return [KeysOf(groups, whole)];
        }

        List<string[]> factors = FactorsOf(chain.First, whole);
        foreach ((_, Expression inner) in chain.Rest)
        {
            string[] outer = factors[^1];
            factors.AddRange(FactorsOf(inner, whole).Select(keys => Distinct([.. keys, .. outer], whole)));
        }

        return factors;
    }

    private static string[] KeysOf(Expression factor, Expression whole) => factor switch
    {
        NameExpression { Name: not "." } column => [column.Name],
        GroupExpression parentheses => KeysOf(parentheses.Inner, whole),
        CallExpression { Function: "factor" or "as.factor", Arguments: [{ Value: NameExpression column }] } =>
            KeysOf(column, whole),
        CallExpression { Function: "cut" or "lump" } call => [call.Text],
        CallExpression { Function: "interaction", Arguments: [_, ..] parts } when parts.All(p => p.Name is null) =>
            Distinct([.. parts.SelectMany(part => KeysOf(part.Value, whole))], whole),
        ChainExpression { Rest: [(":", _), ..] } chain => Distinct(
            [.. KeysOf(chain.First, whole), .. chain.Rest.SelectMany(step => KeysOf(step.Operand, whole))], whole),
        _ => throw GlmException.Of(
            $"In '({whole.Text})', '{factor.Text}' cannot name groups.",
            $"After the bar stands a column, its cut() or lump(), a:b for the combinations of two,",
            $"or a/b for b nested in a.",
            $"Compute anything else as a column, and give crossed factors a term each."),
    };

    private static string[] Distinct(string[] keys, Expression whole) =>
        keys.Length <= MostKeys && keys.Distinct().Count() == keys.Length
            ? keys
            : throw GlmException.Of(
                $"'({whole.Text})' must combine different columns, and at most {MostKeys}. Leave some out.");
}
