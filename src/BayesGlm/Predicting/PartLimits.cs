using BayesGlm.Families;

namespace BayesGlm.Predicting;

/// <summary>
/// Where the limit of a family with parts takes any row. A predictor that the direction moves goes far out, and one
/// that only another level direction moves is unknown. It is immutable.
/// </summary>
internal sealed class PartLimits(Estimates estimates, RecessionDirection recession, Range[] predictors)
{
    private readonly double[] direction = estimates.Basis.ToUserWithoutNoise(recession.Direction, recession.Tolerance);
    private readonly double[] probe = estimates.Basis.ToUserWithoutNoise(recession.Level!.Probe, recession.Tolerance);

    /// <summary>
    /// Marks the rows in which some predictor has run off. Any other that is unknown there has ceased to matter, as the
    /// size of counts that are all 0 has, and is given a value.
    /// </summary>
    public static bool[] Settle(double[][] predictors)
    {
        bool[] isAtLimit = new bool[predictors[0].Length];
        for (int i = 0; i < isAtLimit.Length; i++)
        {
            isAtLimit[i] = predictors.Any(values => Math.Abs(values[i]) > PartMeans.Far / 2);
            foreach (double[] values in predictors.Where(values => isAtLimit[i] && double.IsNaN(values[i])))
            {
                values[i] = 0;
            }
        }

        return isAtLimit;
    }

    /// <summary>Moves the predictors of a row of X, which are the last of its linear values.</summary>
    public void Apply(ReadOnlySpan<Entry> x, Span<double> linear)
    {
        Span<double> speeds = stackalloc double[predictors.Length + 1];
        for (int k = 0; k < predictors.Length; k++)
        {
            speeds[k] = Speed(x, direction, predictors[k]);
        }

        for (int k = 0; k < predictors.Length; k++)
        {
            bool isUnknown = speeds[k] == 0 && Speed(x, probe, predictors[k]) != 0;
            linear[linear.Length - predictors.Length + k] +=
                isUnknown ? double.NaN : PartMeans.Far * (Slower(speeds, speeds[k]) - Slower(speeds, 0));
        }
    }

    /// <summary>The same for every row of a design.</summary>
    public void Apply(DesignMatrix design, double[][] linear)
    {
        var room = new Entry[design.MostEntries];
        Span<double> row = stackalloc double[linear.Length];
        for (int i = 0; i < design.Rows; i++)
        {
            row.Clear();
            Apply(design.SparseRow(i, room), row);
            for (int h = 0; h < row.Length; h++)
            {
                linear[h][i] += row[h];
            }
        }
    }

    private int Slower(ReadOnlySpan<double> speeds, double speed)
    {
        int count = 0;
        foreach (double other in speeds)
        {
            count += speed - other > recession.Tolerance * (Math.Abs(speed) + Math.Abs(other)) ? 1 : 0;
        }

        return count;
    }

    private double Speed(ReadOnlySpan<Entry> x, double[] along, Range columns)
    {
        double sum = 0, size = 0;
        foreach ((int column, double value) in x)
        {
            double term = column >= columns.Start.Value && column < columns.End.Value ? value * along[column] : 0;
            (sum, size) = (sum + term, size + Math.Abs(term));
        }

        return Math.Abs(sum) > recession.Tolerance * size ? sum : 0;
    }
}
