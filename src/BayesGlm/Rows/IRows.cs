namespace BayesGlm.Rows;

/// <summary>
/// The rows of a model, wherever they lie. A pass meets them a batch at a time, in an order that the data fix.
/// </summary>
internal interface IRows
{
    long Count { get; }

    /// <summary>A batch with the predictors and columns that all have. Its rows mean nothing.</summary>
    Batch Shape { get; }

    /// <summary>
    /// All the rows at once, as separation, boundaries, changes of columns and further starts need them.
    /// </summary>
    Batch Whole { get; }

    /// <summary>Adds every batch to the pass.</summary>
    void Run(Pass pass);

    /// <summary>The same rows, with each batch changed.</summary>
    IRows Select(Func<Batch, Batch> change);
}
