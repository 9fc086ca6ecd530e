namespace BayesGlm.Model;

/// <summary>The encoded rows of a model that are too many for memory.</summary>
internal interface IStreamedData
{
    /// <summary>The number of rows in use.</summary>
    long Count { get; }

    double ObservationCount { get; }

    DroppedRows Dropped { get; }

    /// <summary>The rows of <see cref="IRows.Sample"/>. Later ones are added at the end.</summary>
    Likelihood Sample { get; }

    /// <summary>The place in the source of one of the sample's source rows.</summary>
    long SourceIndex(int row);

    /// <summary>How messages name the row at a place in the source.</summary>
    string NameOf(long row);

    IRows Rows(Posing posing);

    double[] Sum(DataSum sum, Execution execution);

    /// <summary>
    /// One row for each distinct setting of the predictors and offsets, with the totals and weights of all that have
    /// it. It throws if they are too many.
    /// </summary>
    DistinctRows Distinct(Execution execution);
}

/// <summary>Rows that are made afresh from each batch of a model's data.</summary>
internal interface IPosedRows : IRows
{
    Posing Posing { get; }

    /// <summary>The same rows, with each batch changed by its own data.</summary>
    IRows Select(DataChange change);
}

/// <summary>A model's rows with their repeats merged.</summary>
/// <param name="Likelihood">The merged rows.</param>
/// <param name="Counts">How many rows each stands for; null if it is one each.</param>
internal sealed record DistinctRows(Likelihood Likelihood, double[]? Counts);
