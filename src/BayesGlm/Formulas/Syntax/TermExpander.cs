namespace BayesGlm.Formulas.Syntax;

/// <summary>The right side of a formula, multiplied out.</summary>
/// <param name="Variables">The expressions that the terms use, in order of first appearance.</param>
/// <param name="Terms">For each term, the ascending indices of its variables. Terms of lower degree come first.</param>
/// <param name="Offsets">The <c>offset()</c> calls.</param>
/// <param name="HasIntercept">Whether the intercept was left in.</param>
/// <param name="Removed">The expressions that are named but are in no term.</param>
internal sealed record TermList(
    Expression[] Variables, int[][] Terms, CallExpression[] Offsets, bool HasIntercept, Expression[] Removed)
{
    public GroupTerm[] Groups { get; init; } = [];

    /// <summary>The terms of each further predictor, over the same variables.</summary>
    public TermList[] Parts { get; init; } = [];

    /// <summary>Those terms, gathered by grouping factor.</summary>
    public IEnumerable<GroupTerm[]> Factors => Groups.GroupBy(term => term.Factor).Select(terms => terms.ToArray());
}

/// <summary>The algebra of terms of Wilkinson and Rogers (1973), giving the terms in R's order.</summary>
internal sealed class TermExpander
{
    // Products that keep giving the same terms cost time without ever reaching the limit on terms.
    private const int MaxWork = 10_000_000;

    private const int MaxGroupTerms = 100;

    private readonly string[] dotColumns;
    private readonly OrderedDictionary<string, Expression> variables = [];
    private readonly List<CallExpression> offsets = [];
    private readonly List<GroupTerm> groups = [];
    private bool hasIntercept = true;
    private bool isRemoving;
    private int productDepth;
    private int work;

    private TermExpander(string[] dotColumns) => this.dotColumns = dotColumns;

    public static TermList Expand(Formula formula, string[] dotColumns)
    {
        var expander = new TermExpander(dotColumns);
        TermList[] lists = [.. formula.AllTerms.Select(expander.ListOf)];
        int[] used = [.. lists.SelectMany(list => list.Terms).SelectMany(term => term).Distinct().Order()];
        Expression[] variables = Array.ConvertAll(used, index => expander.variables.GetAt(index).Value);
        if (variables.Any(variable => variable.Text == formula.Response.Text))
        {
            throw new GlmException(
                $"The response '{formula.Response.Text}' is also a predictor. Remove it from the right of the '~'.");
        }

        int[] Renumbered(int[] term) => Array.ConvertAll(term, index => Array.BinarySearch(used, index));
        Expression[] removed = [.. expander.variables.Values.Except(variables)];
        lists = Array.ConvertAll(lists, list =>
            list with { Variables = variables, Terms = Array.ConvertAll(list.Terms, Renumbered), Removed = removed });
        foreach ((TermList part, (string name, _)) in lists.Skip(1).Zip(formula.Parts))
        {
            RequirePlain(part, name);
        }

        return lists[0] with { Parts = lists[1..] };
    }

    private static void RequirePlain(TermList part, string name)
    {
        IEnumerable<Expression> variables = part.Terms.SelectMany(term => term).Select(index => part.Variables[index]);
        string? fault = part.Groups.FirstOrDefault()?.Text
            ?? variables.FirstOrDefault(variable => variable is CallExpression { IsSmooth: true })?.Text;
        if (fault is not null)
        {
            throw GlmException.Of(
                $"The formula for the {name} has '{fault}', but only the mean can have group effects or smooths.",
                $"Use a factor, or ns(x, df = 4).");
        }
    }

    /// <summary>One predictor's terms, numbered as their variables were met.</summary>
    private TermList ListOf(Expression terms)
    {
        hasIntercept = true;
        offsets.Clear();
        groups.Clear();
        int[][] expanded = [.. Expand(terms).Terms.OrderBy(term => term.Length)];
        return new([], expanded, [.. offsets.DistinctBy(offset => offset.Text)], hasIntercept, [])
        {
            Groups = [.. groups.DistinctBy(term => term.Text)],
        };
    }

    private TermSet Expand(Expression expression)
    {
        switch (expression)
        {
            case NumberExpression { Value: 0 or 1 } number:
                hasIntercept = number.Value == 1 != isRemoving;
                return new();
            case NameExpression { Name: "." }:
                return SetOf(dotColumns.Select(name => TermOf(new NameExpression(name))));
            case CallExpression { Function: "offset" } when isRemoving || productDepth > 0:
                throw GlmException.Of(
                    $"'{expression.Text}' cannot be subtracted or be part of an interaction.",
                    $"Add it as a term of its own, with any sign inside it.");
            case CallExpression { Function: "offset" } offset:
                offsets.Add(offset);
                return new();
            case CallExpression { IsSmooth: true } smooth:
                return SetOf([TermOfSmooth(smooth)]);
            case NameExpression or CallExpression:
                return SetOf([TermOf(expression)]);
            case GroupExpression { Inner: ChainExpression comparison }
                when comparison.Rest is [("==" or "!=" or "<" or "<=" or ">" or ">=", _)]:
                return SetOf([TermOf(comparison)]);
            case GroupExpression { Inner: ChainExpression bar } when GroupTerm.IsOne(bar):
                AddGroupTerms(bar);
                return new();
            case GroupExpression group:
                return Expand(group.Inner);
            case PrefixExpression { Symbol: "+" or "-" } prefix:
                return Apply(new(), prefix.Symbol, prefix.Operand, prefix);
            case ChainExpression { Rest: [("+" or "-", _), ..] } sum:
                return Fold(sum);
            case ChainExpression product:
                productDepth++;
                TermSet terms = Fold(product);
                productDepth--;
                return terms;
            default:
                throw NotATerm(expression);
        }
    }

    private void AddGroupTerms(ChainExpression bar)
    {
        if (isRemoving || productDepth > 0)
        {
            throw GlmException.Of(
                $"The group effect '({bar.Text})' cannot be subtracted or be part of an interaction.",
                $"Add it as a term of its own; for a logical 'or', write I(a | b).");
        }

        groups.AddRange(GroupTerm.Of(bar));
        if (groups.Count > MaxGroupTerms)
        {
            throw GlmException.Of($"The formula has more than {MaxGroupTerms} group effects, which is the limit.");
        }
    }

    private TermSet Fold(ChainExpression chain) =>
        chain.Rest.Aggregate(Expand(chain.First), (left, step) => Apply(left, step.Symbol, step.Operand, chain));

    private TermSet Apply(TermSet left, string symbol, Expression right, Expression whole) => symbol switch
    {
        "+" => AddAll(left, Expand(right).Terms),
        "-" => RemoveAll(left, right),
        "|" or "||" => throw GlmException.Of(
            $"'{whole.Text}' has a bar outside parentheses. Write a group effect as in y ~ x + (1 | group);",
            $"for a logical 'or', write I(a | b)."),
        _ when left.Count == 0 => throw NotATerm(whole),
        "^" => Power(left, right),
        ":" => SetOf(Products(left.Terms, Operand(right, whole).Terms)),
        "*" => Cross(left, Operand(right, whole)),
        "/" => AddAll(left, Products([left.AllVariables], Operand(right, whole).Terms)),
        "%in%" when right is CallExpression { Function: "c" } => throw NotATerm(whole),
        "%in%" => SetOf(Products(left.Terms, [Operand(right, whole).AllVariables])),
        _ => throw NotATerm(whole),
    };

    private TermSet Operand(Expression operand, Expression whole) =>
        operand is not NumberExpression && Expand(operand) is { Count: > 0 } terms ? terms : throw NotATerm(whole);

    private TermSet Cross(TermSet left, TermSet right) =>
        SetOf(left.Terms.Concat(right.Terms).Concat(Products(left.Terms, right.Terms)));

    private TermSet Power(TermSet terms, Expression exponent)
    {
        if (exponent is not NumberExpression { Value: >= 1 and double power } || !double.IsInteger(power))
        {
            throw GlmException.Of(
                $"'^{exponent.Text}' is not an order of interaction, which is a whole number from 1.",
                $"For arithmetic, write I(x^{exponent.Text}).");
        }

        TermSet result = terms;
        for (int order = 1; order < Math.Min(power, terms.Count + 1); order++)
        {
            result = SetOf(Products(terms.Terms, result.Terms));
        }

        return result;
    }

    private TermSet RemoveAll(TermSet terms, Expression removed)
    {
        isRemoving = !isRemoving;
        foreach (int[] term in Expand(removed).Terms)
        {
            terms.Remove(term);
        }

        isRemoving = !isRemoving;
        return terms;
    }

    private int[] TermOf(Expression variable)
    {
        variables.TryAdd(variable.Text, variable, out int index);
        return [index];
    }

    /// <summary>A smooth by another variable is its product with that one.</summary>
    private int[] TermOfSmooth(CallExpression smooth)
    {
        Expression? by = Array.Find(smooth.Arguments, argument => argument.Name == "by")?.Value;
        return productDepth > 0 || by is CallExpression { IsSmooth: true }
            ? throw GlmException.Of(
                $"The smooth '{smooth.Text}' cannot be part of an interaction.",
                $"For a curve at each level of f, write f + s(x, by = f); for a surface, te(x, z).")
            : by is null ? TermOf(smooth) : Product(TermOf(smooth), TermOf(by));
    }

    private TermSet SetOf(IEnumerable<int[]> terms) => AddAll(new(), terms);

    private TermSet AddAll(TermSet set, IEnumerable<int[]> terms)
    {
        foreach (int[] term in terms)
        {
            set.Add(term);
            work += term.Length + 4;
            if (set.Count > DesignMatrix.MaxColumns || work > MaxWork)
            {
                throw GlmException.Of(
                    $"The formula expands to too many terms; the limit is {DesignMatrix.MaxColumns:N0}.",
                    $"Lower the order of its interactions or name fewer columns.");
            }
        }

        return set;
    }

    private static IEnumerable<int[]> Products(IEnumerable<int[]> left, IEnumerable<int[]> right) =>
        left.SelectMany(first => right.Select(second => Product(first, second)));

    private static int[] Product(int[] first, int[] second)
    {
        int[] product = [.. first, .. Array.FindAll(second, variable => Array.BinarySearch(first, variable) < 0)];
        Array.Sort(product);
        return product;
    }

    private static GlmException NotATerm(Expression expression) => new(expression switch
    {
        StringExpression text =>
            $"{text.Text} is text, not a term. To name a column, use back-quotes: {RText.Quoted(text.Value, '`')}.",
        NumberExpression or LogicalExpression => $"'{expression.Text}' is not a term: "
            + "outside a function, only 1 and 0 may stand, to keep or drop the intercept. "
            + "Put arithmetic inside I(), as in I(2 * x).",
        _ => $"'{expression.Text}' is not a term. For arithmetic or a comparison, write I({expression.Text}).",
    });
}
