namespace BayesGlm.Numerics;

/// <summary>What checking and scaling need to know of a column, so that neither has to read it again.</summary>
/// <param name="Minimum">The least value; NaN if any value is NaN.</param>
/// <param name="Maximum">The greatest value; NaN if any value is NaN.</param>
/// <param name="Mean">The mean, to working accuracy.</param>
/// <param name="Spread">The mean absolute deviation, which unlike a variance neither overflows nor underflows.</param>
internal readonly record struct ColumnSummary(double Minimum, double Maximum, double Mean, double Spread)
{
    public bool HasNaN => double.IsNaN(Minimum);

    public bool IsFinite => double.IsFinite(Minimum) && double.IsFinite(Maximum);

    public bool IsConstant => Minimum == Maximum;

    public static ColumnSummary Of(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
        {
            return default;
        }

        // The plain loops' order of summation is fixed, whatever the alignment of the array.
        double mean = 0, spread = 0, share = 1.0 / values.Length;
        foreach (double value in values)
        {
            mean += value * share;
        }

        foreach (double value in values)
        {
            spread += Math.Abs(value - mean) * share;
        }

        return new(TensorPrimitives.Min(values), TensorPrimitives.Max(values), mean, spread);
    }
}
