namespace BayesGlm.Rows;

/// <summary>
/// The rows of a model, wherever they lie. A pass meets them a batch at a time, in an order that the data fix.
/// </summary>
internal interface IRows
{
    long Count { get; }

    /// <summary>A batch with the predictors and columns that all have. Its rows mean nothing.</summary>
    Batch Shape { get; }

    /// <summary>Whether they are all in memory.</summary>
    bool IsWhole => false;

    /// <summary>All the rows at once. It throws unless they are in memory.</summary>
    Batch Whole { get; }

    /// <summary>
    /// Rows that have the rank of all, and show every level and extreme; in memory, all of them. It settles what is
    /// possible and where to start, and never gives an estimate.
    /// </summary>
    Batch Sample => Whole;

    /// <summary>Adds every batch to the pass.</summary>
    void Run(Pass pass);

    /// <summary>The same rows, with each batch changed.</summary>
    IRows Select(RowChange change);

    /// <summary>Brings the rows that a search ranks highest into the sample; false if they were all in it.</summary>
    bool Seek(RowSearch search, Execution execution) => false;
}
