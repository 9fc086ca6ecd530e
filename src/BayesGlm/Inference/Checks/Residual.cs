namespace BayesGlm;

/// <summary>The residual of one row, with what it is usually plotted against.</summary>
public sealed class Residual
{
    internal Residual(int sourceIndex, double value, double response, double mean, double linearPredictor) =>
        (SourceIndex, Value, Response, Mean, LinearPredictor) = (sourceIndex, value, response, mean, linearPredictor);

    /// <summary>The row of the data, counted from 0.</summary>
    public int SourceIndex { get; }

    /// <summary>The residual. A standardised one is NaN where the leverage is 1.</summary>
    public double Value { get; }

    /// <summary>
    /// The observed response: for a binomial or a category the proportion, and for a whole ordinal its rank from 1.
    /// </summary>
    public double Response { get; }

    /// <summary>The fitted mean, on the scale of <see cref="Response"/>.</summary>
    public double Mean { get; }

    /// <summary>
    /// The mean on the link scale: for a category the log of its probability, and for a whole ordinal x′β.
    /// </summary>
    public double LinearPredictor { get; }

    /// <summary>The row and the residual.</summary>
    public override string ToString() => $"{Quoted.Row(SourceIndex)}: {TextTable.Number(Value)}";
}
