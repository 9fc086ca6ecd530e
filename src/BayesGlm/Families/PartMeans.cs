namespace BayesGlm.Families;

/// <summary>The quantities of a family with parts. The family says how each depends on a row's predictors.</summary>
internal sealed class PartMeans(DistributionalFamily family, MeanFunction link) : IMeans
{
    /// <summary>
    /// In a limit, predictors stand this far apart for each rank of their speeds. Unlike infinities, two that run off
    /// together keep their difference.
    /// </summary>
    public const double Far = 1e4;

    private readonly int predictors = family.LinearPredictors;

    private delegate HyperDual Quantity(ReadOnlySpan<HyperDual> predictors);

    public int Count { get; } = family.Quantities.Length;

    public MeanFunction ScaleOf(int mean) => family.ScaleOf(mean, link);

    public double MeanAt(int mean, Span<double> linear)
    {
        Span<HyperDual> row = stackalloc HyperDual[predictors];
        for (int k = 0; k < predictors; k++)
        {
            row[k] = linear[Count - predictors + k];
        }

        return ScaleOf(mean).Mean(family.OnScale(mean, row, link).Value);
    }

    public void ToMeans(Span<double> linear)
    {
        Span<double> means = stackalloc double[Count];
        for (int mean = 0; mean < Count; mean++)
        {
            means[mean] = MeanAt(mean, linear);
        }

        means.CopyTo(linear);
    }

    public void ToMeans(double[][] linear)
    {
        Span<HyperDual> row = stackalloc HyperDual[predictors];
        for (int i = 0; i < linear[0].Length; i++)
        {
            Read(linear, i, row);
            for (int mean = 0; mean < Count; mean++)
            {
                linear[mean][i] = family.OnScale(mean, row, link).Value;
            }
        }

        for (int mean = 0; mean < Count; mean++)
        {
            ScaleOf(mean).ToMeans(linear[mean]);
        }
    }

    public RowQuantity PredictorOf(int mean, double[][] linear) =>
        Of(row => family.PredictorOf(mean, row), ScaleOf(mean), linear);

    public RowQuantity LinkOf(int mean, double[][] linear) =>
        Of(row => family.OnScale(mean, row, link), ScaleOf(mean), linear);

    public bool Differentiate(int mean, double[][] linear, double[] means, double[][]? speeds)
    {
        Span<HyperDual> row = stackalloc HyperDual[predictors];
        MeanFunction scale = ScaleOf(mean);
        bool areAtLimit = true;
        for (int i = 0; i < means.Length; i++)
        {
            Read(linear, i, row, speeds);
            double onScale = Unbounded(family.OnScale(mean, row, link).Value, scale);
            (means[i], double slope, double secondDerivative) = scale.At(onScale);
            areAtLimit &= double.IsInfinity(onScale);
            for (int k = 0; k < predictors; k++)
            {
                row[k] = row[k] with { First = 1 };
                HyperDual at = double.IsInfinity(onScale)
                    ? 0
                    : family.OnScale(mean, row, link).Chain(means[i], slope, secondDerivative);
                row[k] = row[k] with { First = 0 };
                linear[Count - predictors + k][i] = at.First;
                speeds?[k][i] = at.Mixed;
            }
        }

        return areAtLimit;
    }

    private static double Unbounded(double value, MeanFunction scale) =>
        scale.IsDimensionless && Math.Abs(value) > Far / 2 ? value * double.PositiveInfinity : value;

    private RowQuantity Of(Quantity quantity, MeanFunction scale, double[][] linear)
    {
        double[] values = new double[linear[0].Length];
        Span<HyperDual> room = stackalloc HyperDual[predictors];
        for (int i = 0; i < values.Length; i++)
        {
            Read(linear, i, room);
            values[i] = Unbounded(quantity(room).Value, scale);
        }

        return new(values, (i, slopes) =>
        {
            Span<HyperDual> row = stackalloc HyperDual[predictors];
            Read(linear, i, row);
            for (int k = 0; k < predictors; k++)
            {
                row[k] = row[k] with { First = 1 };
                slopes[k] = quantity(row).First;
                row[k] = row[k].Value;
            }
        });
    }

    private void Read(double[][] linear, int i, Span<HyperDual> row, double[][]? speeds = null)
    {
        for (int k = 0; k < predictors; k++)
        {
            row[k] = new(linear[Count - predictors + k][i], 0, speeds?[k][i] ?? 0, 0);
        }
    }
}
