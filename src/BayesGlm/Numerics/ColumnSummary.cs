using System.Runtime.Intrinsics;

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

        double mean = MeanOf(values, 0, isAbsolute: false), spread = MeanOf(values, mean, isAbsolute: true);
        return new(TensorPrimitives.Min(values), TensorPrimitives.Max(values), mean, spread);
    }

    /// <summary>Four sums overlap in the processor, and their order is fixed whatever the array's alignment.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static double MeanOf(ReadOnlySpan<double> values, double origin, bool isAbsolute)
    {
        (double share, int i) = (1.0 / values.Length, 0);
        Vector256<double> sums = default, sign = Vector256.Create(isAbsolute ? -0.0 : 0);
        Vector256<double> from = Vector256.Create(origin);
        for (; i + 4 <= values.Length; i += 4)
        {
            sums += Vector256.AndNot(Vector256.Create(values.Slice(i, 4)) - from, sign) * share;
        }

        double sum = sums[0] + sums[1] + sums[2] + sums[3];
        foreach (double value in values[i..])
        {
            sum += (isAbsolute ? Math.Abs(value - origin) : value - origin) * share;
        }

        return sum;
    }
}
