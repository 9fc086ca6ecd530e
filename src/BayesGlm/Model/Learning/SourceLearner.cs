using BayesGlm.Data.Streaming;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model.Learning;

/// <summary>A model that was learnt from a source, and in ascending order the rows that stand for the source.</summary>
internal sealed record LearntModel(ModelSpecification Model, long[] SampleRows);

/// <summary>
/// Learns from a source the model that <see cref="LikelihoodBuilder.FromFormula"/> would learn from all its rows. The
/// calls get their constants by passes, a further pass finds the witnesses, and the sample then gives the rest.
/// </summary>
internal sealed class SourceLearner
{
    private readonly Formula formula;
    private readonly Family family;
    private readonly ModelOptions options;
    private readonly SourceReading reading;
    private readonly Execution execution;
    private FormulaRequest request;

    private SourceLearner(string text, Family family, ModelOptions options, SourceReading reading, Execution execution)
    {
        (this.family, this.options, this.reading, this.execution) = (family, options, reading, execution);
        (formula, Family withParts) = LikelihoodBuilder.Parse(text, family, options);
        request = FormulaRequest.Of(text, withParts, options);
    }

    /// <summary>The columns that a model may read. Throws for what is wrong whatever the data.</summary>
    public static ColumnChoice ColumnsOf(string formula, Family family, ModelOptions options)
    {
        Formula parsed = LikelihoodBuilder.Parse(formula, family, options).Formula;
        TermList terms = TermExpander.Expand(parsed, dotColumns: []);
        SizeLimits.RequireFewPolynomials(terms, parsed.Response);
        if (terms.Variables.OfType<CallExpression>().FirstOrDefault(call => TermKind.Of(call) is null) is { } unknown)
        {
            throw TermKind.Refusal(unknown);
        }

        string[] names = [.. NodesOf(parsed).OfType<NameExpression>().Select(node => node.Name).Union(options.Columns)];

        // Only groups and the factors that are lumped can have more levels than a source lists unasked.
        var keys = terms.Parts.Prepend(terms).SelectMany(list => list.Groups).SelectMany(group => group.Keys);
        var lumped = NodesOf(parsed).Where(IsLump).SelectMany(call => call.Nodes).OfType<NameExpression>();
        string[] labelled = Labelled([options.Clusters, options.Strata, .. keys, .. lumped.Select(node => node.Name)]);
        return new(names.Contains(".") ? null : names, labelled)
        {
            Needed = [.. names.Except([".", .. NameExpression.Constants])],
        };
    }

    public static ColumnChoice ColumnsOf(ModelSpecification model)
    {
        IEnumerable<InputColumn> inputs = model.Encoding.State.ResponseInputs
            .Concat(model.Encoding.Inputs)
            .Concat(model.Groups.SelectMany(group => group.EffectInputs.Concat(group.Levels.Inputs)));
        string[] names = [.. inputs.Select(input => input.Name).Union(model.OptionColumns)];
        var factors = inputs.Where(input => input.Kind == ValueKind.Level).Select(input => input.Name);
        var keys = model.Groups.SelectMany(group => group.Terms[0].Keys);
        return new(names, Labelled([model.Clusters, model.Strata, .. keys, .. factors]));
    }

    public static LearntModel Learn(
        string formula, Family family, ModelOptions options, SourceReading reading, long[] uniformRows,
        Execution execution) => new SourceLearner(formula, family, options, reading, execution).Learn(uniformRows);

    private static string[] Labelled(string?[] columns) => [.. columns.OfType<string>().Distinct()];

    private static bool IsLump(Expression node) => node is CallExpression { Function: "lump" };

    private static IEnumerable<Expression> NodesOf(Formula formula) =>
        formula.AllTerms.Prepend(formula.Response).SelectMany(side => side.Nodes);

    private LearntModel Learn(long[] uniformRows)
    {
        bool countsRows = LearnConstants(inUse: null).CountsRows;
        Witnesses witnesses = FindWitnesses();
        if (countsRows && witnesses.Used < reading.RowCount)
        {
            // Only now is it known which rows are fitted, and no others count.
            FormulaRequest first = request;
            request = first with { Lessons = WithoutCounted(first.Lessons) };
            LearnConstants(inUse: first);
            witnesses = NodesOf(formula).Any(IsLump) ? FindWitnesses() : witnesses;
        }

        long[] rows = [.. uniformRows.Union(witnesses.Rows()).Order()];
        Likelihood sample = Sample(rows);
        long[] more = [.. Enumerable.Range(0, sample.Model.Groups.Length)
            .Select(group => EffectsJob.For(request, sample, group))
            .SelectMany(job => job is null ? [] : reading.Partitions.Run(job, execution))
            .Except(rows)];
        if (more is not [])
        {
            rows = [.. rows.Concat(more).Order()];
            sample = Sample(rows);
        }

        using IDisposable naming = RowNames.Use(row => reading.NameOf(rows[row]));
        return new(LikelihoodBuilder.ToBeFitted(sample, witnesses.Observations).Model, rows);
    }

    /// <summary>Compiling the formula asks for every constant, the innermost first.</summary>
    private ModelFrame LearnConstants(FormulaRequest? inUse)
    {
        return LikelihoodBuilder.Frame(formula, reading.Schema, options, new(request.Lessons, ValuesOf));

        FittedValues ValuesOf(Scope scope, Operand[] operands, ValueRange range, bool isCounted)
        {
            string[] texts = Array.ConvertAll(operands, operand => operand.Source.Text);
            string[] factors = [.. operands.SelectMany(scope.ColumnsOf).OfType<FactorVariable>().Select(f => f.Name)];
            var query = new ValueQuery(request, texts, factors, range, isCounted) { InUse = isCounted ? inUse : null };
            return new SourceValues(query, reading.Partitions, execution);
        }
    }

    /// <summary>The lessons that do not depend on which rows count.</summary>
    private Lessons WithoutCounted(Lessons lessons)
    {
        Expression[] calls =
            [.. NodesOf(formula).Where(node => IsLump(node) || node is CallExpression { IsSmooth: true })];
        Dictionary<string, T> Kept<T>(Dictionary<string, T> all) =>
            new(all.Where(lesson => !calls.Any(call => lesson.Key.Contains(call.Text, StringComparison.Ordinal))));
        return new(Kept(lessons.Constants), Kept(lessons.Levels));
    }

    private Witnesses FindWitnesses()
    {
        Witnesses witnesses = reading.Partitions.Run(new WitnessJob(request, family.Definition.IsOrdered), execution);
        return witnesses.Used > 0 ? witnesses : throw LikelihoodBuilder.NoRows(reading.RowCount, witnesses.Missing);
    }

    private Likelihood Sample(long[] rows)
    {
        Dataset data = reading.Take(rows, execution);
        using IDisposable naming = RowNames.Use(row => reading.NameOf(rows[row]));
        var draft = LikelihoodBuilder.Draft(request.Formula, data, family, options, new(request.Lessons));
        try
        {
            return draft.Build();
        }
        catch (GlmException)
        {
            // The sample shows that a response is out of range, but an earlier row may be so too.
            reading.Partitions.Run(new ResponseCheckJob(request, draft.Model), execution);
            throw;
        }
    }
}
