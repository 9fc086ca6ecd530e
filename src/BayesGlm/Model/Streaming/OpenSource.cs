using BayesGlm.Data.Streaming;
using BayesGlm.Model.Learning;

namespace BayesGlm.Model.Streaming;

/// <summary>One reading of a source, for the models that are fitted to it. Its temporary file goes with it.</summary>
internal sealed class OpenSource : IDisposable
{
    private readonly SourceReading reading;
    private readonly RowSample sample;
    private readonly Execution execution;

    /// <summary>The rows that are taken evenly; all of them if they are no more than a sample.</summary>
    private readonly long[] evenRows;
    private int encoded;

    private OpenSource(SourceReading reading, int? sampleRows, Execution execution)
    {
        (this.reading, this.execution, sample) = (reading, execution, new(reading));
        int count = (int)Math.Min(sampleRows ?? RowSample.SizeFor(reading), reading.RowCount);
        evenRows = RowSample.Evenly(reading.RowCount, count);
    }

    private bool IsHeldWhole => evenRows.Length == reading.RowCount;

    /// <summary>
    /// Does some work on models of one source, which is read once for all of them. Meanwhile messages name the rows of
    /// the sample as the source has them.
    /// </summary>
    public static TResult Read<TResult>(SourceModel[] models, Execution execution, Func<Likelihood[], TResult> work)
    {
        ColumnChoice[] choices = Array.ConvertAll(models, model => model.Columns);
        var columns = new ColumnChoice(
            choices.Any(each => each.Wanted is null) ? null : [.. choices.SelectMany(each => each.Wanted!).Distinct()],
            [.. choices.SelectMany(each => each.Labelled).Distinct()])
        {
            Needed = [.. choices.SelectMany(each => each.Needed).Distinct()],
        };
        using var open = new OpenSource(models[0].Source.Open(columns, execution), models[0].SampleRows, execution);
        Array.ForEach(models, model => model.RequireUnchanged(open.reading));
        using IDisposable naming = open.NamingRows();
        return work(Array.ConvertAll(models, open.LikelihoodOf));
    }

    /// <summary>The same for a model that is known already: see <see cref="KnownSource"/>.</summary>
    public static TResult Read<TResult>(
        DataSource source,
        ColumnChoice columns,
        Execution execution,
        Func<SourceReading, ModelSpecification> modelFor,
        Func<Likelihood, TResult> work)
    {
        using var open = new OpenSource(source.Open(columns, execution), source.Options.SampleRows, execution);
        ModelSpecification model = modelFor(open.reading);
        using IDisposable naming = open.NamingRows();
        return work(open.LikelihoodOf(model));
    }

    public void Dispose() => reading.Dispose();

    private IDisposable NamingRows() => RowNames.Use(row => reading.NameOf(sample[row]));

    private Likelihood LikelihoodOf(ModelSpecification model)
    {
        if (IsHeldWhole)
        {
            sample.Add(evenRows, execution);
            return LikelihoodBuilder.ForRows(model, sample.Table);
        }

        Witnesses extremes = reading.Partitions.Run(new ExtremeRows(model), execution);
        return extremes.Used > 0
            ? Streamed(new LearntModel(model, [.. evenRows.Union(extremes.Rows()).Order()]))
            : throw LikelihoodBuilder.NoRows(reading.RowCount, extremes.Missing);
    }

    private Likelihood LikelihoodOf(SourceModel model)
    {
        Likelihood likelihood = IsHeldWhole ? InMemory(model) : Streamed(model);
        model.Learnt = likelihood.Model;
        if (likelihood.Model is { Groups: [_, ..], IsDesignBased: true })
        {
            throw Likelihood.NeedsMemory(
                "A survey design with group effects", "Leave out either the groups or the design.");
        }

        return likelihood;
    }

    private Likelihood InMemory(SourceModel model)
    {
        sample.Add(evenRows, execution);
        return LikelihoodBuilder.FromFormula(model.Formula, sample.Table, model.Family, model.Options);
    }

    private Likelihood Streamed(SourceModel model) =>
        Streamed(SourceLearner.Learn(model.Formula, model.Family, model.Options, reading, evenRows, execution));

    private Likelihood Streamed(LearntModel learnt)
    {
        var data = new StreamedData(reading, sample, encoded++, learnt, execution);
        return data.Sample with { Streamed = data };
    }
}
