using BayesGlm.Data.Streaming;
using BayesGlm.Model.Learning;

namespace BayesGlm.Model.Streaming;

/// <summary>
/// A source that is read as a fitted model's own rows were, so that nothing is learnt from it. It is what
/// <see cref="LikelihoodBuilder.ForRows"/> is to a data set.
/// </summary>
internal sealed class KnownSource(ModelSpecification model, DataSource source)
{
    private SourceFingerprint? first;

    /// <summary>Whether clusters, strata and times are read only if the source has them.</summary>
    public bool MayLackDesign { get; init; }

    /// <summary>Reads it with any further column, and does some work. Every reading must find the same rows.</summary>
    public TResult Read<TResult>(Execution execution, Func<Likelihood, TResult> work, string? column = null)
    {
        ColumnChoice own = SourceLearner.ColumnsOf(model);
        string?[] optional = MayLackDesign ? [model.Clusters, model.Strata, model.Times] : [];
        ColumnChoice columns = own with
        {
            Wanted = column is null ? own.Wanted : [.. own.Wanted!, column],
            Needed = [.. own.Wanted!.Where(name => !optional.Contains(name))],
        };
        return OpenSource.Read(source, columns, execution, ModelFor, work);
    }

    private ModelSpecification ModelFor(SourceReading reading)
    {
        reading.RequireSameAs(LazyInitializer.EnsureInitialized(ref first, () => reading.Fingerprint));
        return MayLackDesign ? model.WithDesignIn(reading.Schema) : model;
    }
}

/// <summary>
/// Finds the rows with the least and the greatest response, weight, offset and exposure, on which a model's warnings
/// turn. With no row in use there are none.
/// </summary>
internal sealed record ExtremeRows(ModelSpecification Model) : Job<Witnesses>
{
    private static Witnesses None => new([], [], 0, 0, 0);

    public override Witnesses Run(HeldPartition partition, Execution execution) =>
        partition.Table.Batches(execution).Select(Of).Aggregate(None, Merge);

    public override Witnesses Merge(Witnesses earlier, Witnesses later) =>
        earlier.Then(later) with { Missing = earlier.Missing + later.Missing };

    private Witnesses Of(TableBatch batch)
    {
        using IDisposable naming = batch.NamingRows();
        (Likelihood? rows, int[] missing) = LikelihoodBuilder.ForBatch(Model, batch.Rows, meanWeight: 1);
        if (rows is null)
        {
            return None with { Missing = missing.Length };
        }

        Extremes ExtremesOf(double[] values)
        {
            int least = TensorPrimitives.IndexOfMin<double>(values);
            int greatest = TensorPrimitives.IndexOfMax<double>(values);
            return new(values[least], Place(least), values[greatest], Place(greatest));
        }

        long Place(int row) => batch.FirstRow + rows.Rows.SourceIndex(row);

        RowTotals responses = rows.Data.Responses;
        double[]?[] amounts = [.. responses.Totals, responses.Weights, rows.Data.Offset, rows.Exposure];
        return new([], [.. amounts.OfType<double[]>().Select(ExtremesOf)], rows.RowCount, missing.Length, 0);
    }
}
