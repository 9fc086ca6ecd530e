using BayesGlm.Data.Streaming;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model.Learning;

/// <summary>The values of some of a formula's expressions, as plain data.</summary>
/// <param name="Request">The formula.</param>
/// <param name="Expressions">The text of each. It is looked up in the formula, since a text rounds its numbers.</param>
/// <param name="Factors">The columns that they read as labels.</param>
/// <param name="Range">The values that are wanted.</param>
/// <param name="IsCounted">Whether the rows come with their observations, and are left out if they have none.</param>
internal sealed record ValueQuery(
    FormulaRequest Request, string[] Expressions, string[] Factors, ValueRange Range, bool IsCounted)
{
    /// <summary>If only the rows in use count, the request that tells which they are.</summary>
    public FormulaRequest? InUse { get; init; }

    public IEnumerable<ValueBatch> Read(SpooledTable table, Execution execution)
    {
        Formula formula = Request.Parse();
        Expression[] nodes = [.. formula.AllTerms.Append(formula.Response).SelectMany(side => side.Nodes)];
        Expression[] wanted = Array.ConvertAll(Expressions, text => nodes.First(node => node.Text == text));
        Weights? weights = IsCounted ? Request.Options().Weights : null;
        IEnumerable<string?> names = [.. wanted.SelectMany(expression => expression.Names), weights?.Column];
        foreach (TableBatch batch in table.Batches(execution, InUse is null ? [.. names.OfType<string>()] : null))
        {
            yield return Read(batch, wanted, weights);
        }
    }

    private ValueBatch Read(TableBatch batch, Expression[] wanted, Weights? weights)
    {
        using IDisposable naming = batch.NamingRows();
        var scope = new Scope(batch.Rows, [], []) { Whole = new(Request.Lessons) };
        Array.ForEach(Factors, scope.AllowLabels);
        double[][] values = Array.ConvertAll(wanted, expression => scope.Evaluate(scope.Compile(expression)));
        bool[]? unused = InUse?.Read(batch.Rows).Rows.Unused(batch.Rows.RowCount);
        return new ValueBatch(values, LikelihoodBuilder.Counts(batch.Rows, weights, unused)).Within(Range);
    }
}

/// <summary>A statistic of some values; empty if there are none.</summary>
internal sealed record StatisticJob(ValueQuery Query, Statistic Statistic) : Job<double[]>
{
    public override double[] Run(HeldPartition partition, Execution execution) =>
        Statistic.Over(Query.Read(partition.Table, execution).Where(batch => batch.Values is not [])) ?? [];

    public override double[] Merge(double[] earlier, double[] later) =>
        earlier is [] ? later : later is [] ? earlier : Statistic.Merge(earlier, later);
}

/// <summary>Values that lie in a source, so that each statistic of them takes a pass over their columns.</summary>
internal sealed class SourceValues(ValueQuery query, IPartitions partitions, Execution execution) : FittedValues
{
    /// <summary>With more distinct values than this, a smooth's knots come from a sketch of them.</summary>
    public const int MostDistinct = 1 << 20;

    public override double[] Find(Statistic statistic) =>
        partitions.Run(new StatisticJob(query, statistic), execution) is [_, ..] found
            ? found
            : statistic.Of(new(Array.ConvertAll(query.Expressions, double[] (_) => [])));

    public override FittedValues Within(ValueRange range)
    {
        ValueRange both = new(Math.Max(range.Least, query.Range.Least), Math.Min(range.Greatest, query.Range.Greatest));
        return new SourceValues(query with { Range = both }, partitions, execution);
    }

    public override double[] Distinct(int variable) => Find(DistinctSketch.OfAll(variable, MostDistinct));

    public override double[] OrderStatistics(long[] ranks) => PivotSelection.Of(this, ranks);
}
