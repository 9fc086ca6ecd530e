using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>The terms of one grouping factor, compiled for the data to be fitted.</summary>
internal sealed class GroupFrame
{
    private readonly GroupTerm[] terms;
    private readonly TermFrame[] frames;
    private readonly FactorVariable[] keys;
    private readonly Dictionary<string, TermFrame> computed;

    public GroupFrame(GroupTerm[] terms, Expression response, Dataset data, double[]? counts, WholeSource? whole)
    {
        this.terms = terms;
        frames = Array.ConvertAll(terms, term =>
            Checked(term, response, new(term.Formula(response), [], data, counts, whole)));
        computed = terms[0].Calls.ToDictionary(
            call => call.Text, call => new TermFrame(GroupTerm.FormulaOf(call, response), [], data, counts, whole));
        keys = Array.ConvertAll(terms[0].Keys, key =>
            computed.TryGetValue(key, out TermFrame? frame) ? LabelsOf(key, frame.Terms) : data.Labels(key));
    }

    public string Name => terms[0].Factor;

    /// <summary>The labels whose combination is a row's group.</summary>
    public FactorVariable[] Keys => keys;

    /// <summary>The terms before each bar, and those of the keys that are computed.</summary>
    public IEnumerable<CompiledTerms> Terms => frames.Concat(computed.Values).Select(frame => frame.Terms);

    /// <summary>The rows that lack a value; null if there are none.</summary>
    public bool[]? FindIncomplete() => frames
        .Select(frame => frame.Terms.FindIncomplete())
        .Aggregate(Evaluator.FindIncomplete(keys), Evaluator.Either);

    /// <inheritdoc cref="TermFrame.Encode"/>
    public (GroupEncoding Encoding, GroupFactor Factor) Encode(int[]? rows, bool[]? incomplete, Contrasts contrasts)
    {
        var effects = Array.ConvertAll(frames, frame => frame.Encode(rows, incomplete, contrasts, []));
        FactorVariable[] labels = rows is null ? keys : Array.ConvertAll(keys, key => key.Take(rows));
        (GroupLevels levels, int[] codes) = GroupLevels.Learn(labels, computed.ToDictionary(
            key => key.Key, key => key.Value.Encode(rows, incomplete, Contrasts.Treatment, []).Encoding));
        var encoding = new GroupEncoding(terms, [.. effects.Select(each => each.Encoding)], levels);
        SizeLimits.RequireFewEffects(encoding);
        return (encoding, encoding.Assemble(codes, effects.Select(each => each.Design)));
    }

    private static FactorVariable LabelsOf(string key, CompiledTerms terms) =>
        new Evaluator(terms.Scope, terms.FindIncomplete()).Evaluate(terms.Predictors[0])[0] is FactorVariable labels
        && terms.Predictors[0].Parts[0].Levels is not null && terms.Scope.Columns.Count > 0
            ? new(key, labels.Codes, labels.Levels)
            : throw GlmException.Of($"'{key}' gives no labels for groups. Apply it to a column, and leave labels out.");

    private static TermFrame Checked(GroupTerm term, Expression response, TermFrame frame)
    {
        string? fault = frame.List switch
        {
            _ when term.Effects.Names.Contains(".") => "a dot. Name the columns",
            _ when term.KeyColumns.Intersect(response.Names).Any() => "the response as its groups. Use another column",
            { Offsets: [_, ..] } => "an offset. Move it out of the parentheses",
            _ when frame.List.Variables.Any(variable => variable is CallExpression { IsSmooth: true }) =>
                "a smooth. For a curve at each level, write s(x, by = group)",
            { Groups: [_, ..] } => "another such term. For nested factors, write (1 | outer/inner)",
            { Terms: [], HasIntercept: false } => "no effect. Write 1 before the bar for an intercept",
            _ => null,
        };
        return fault is null ? frame : throw GlmException.Of($"The term '{term.Text}' has {fault}.");
    }
}
