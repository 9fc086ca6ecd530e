namespace BayesGlm;

internal enum WeightKind
{
    Precision,
    Frequency,
    Sampling,
}

/// <summary>
/// A column of weights, with what they mean. A row of weight 0 is absent, but counts as sampled in a survey design
/// unless the weight is a frequency.
/// </summary>
public sealed class Weights
{
    internal Weights(WeightKind kind, string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        Kind = kind;
        Column = column;
    }

    internal WeightKind Kind { get; }

    internal string Column { get; }

    /// <summary>Each row is one observation whose variance is divided by its weight, as with R's weights.</summary>
    /// <param name="column">The column of weights. For a binomial proportion it holds the trials.</param>
    public static Weights Precision(string column) => new(WeightKind.Precision, column);

    /// <summary>Each row stands for as many identical observations as its weight.</summary>
    /// <param name="column">The column of counts.</param>
    public static Weights Frequency(string column) => new(WeightKind.Frequency, column);

    /// <summary>
    /// Each row is a sampled unit that represents its weight in the population. Standard errors are then design-based.
    /// </summary>
    /// <param name="column">The column of weights, which are scaled to a mean of 1.</param>
    public static Weights Sampling(string column) => new(WeightKind.Sampling, column);

    /// <summary>The kind and the column.</summary>
    public override string ToString() => $"{Kind.ToString().ToLowerInvariant()} weights {Quoted.Text(Column)}";
}
