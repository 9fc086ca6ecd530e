using BayesGlm.Predicting;

namespace BayesGlm;

/// <summary>A mean or a linear predictor at one row, with its uncertainty.</summary>
public sealed class Prediction
{
    private readonly LinkScale scale;
    private readonly double linear;
    private readonly double linearError;

    internal Prediction(
        int sourceIndex, double estimate, double standardError, LinkScale scale, double linear, double linearError)
    {
        (SourceIndex, Estimate, StandardError) = (sourceIndex, estimate, standardError);
        (this.scale, this.linear, this.linearError) = (scale, linear, linearError);
    }

    /// <summary>The row of the data, counted from 0.</summary>
    public int SourceIndex { get; }

    /// <summary>The estimate; NaN where the row lacks a value or it would depend on an aliased coefficient.</summary>
    public double Estimate { get; }

    /// <summary>The standard error; NaN on the boundary, and for a row at the limit of separated data.</summary>
    public double StandardError { get; }

    /// <summary>
    /// The confidence interval. That of a mean is made on the link scale, so it keeps within the mean's range.
    /// </summary>
    /// <param name="level">The probability that it covers.</param>
    public Interval Interval(double level = 0.95) => scale.Interval(linear, linearError, level);

    /// <summary>The row, the estimate and its standard error.</summary>
    public override string ToString() =>
        $"{Quoted.Row(SourceIndex)}: {TextTable.Number(Estimate, 7)} (SE {TextTable.Number(StandardError)})";
}
