using MathNet.Numerics.Statistics;

namespace BayesGlm.Data.Totals;

/// <summary>The statistics that people put below a table, of some of its rows.</summary>
internal sealed class TableStatistics(double[][] columns, int[] rows)
{
    // A row of data often has the least or the middle value in every column, but seldom the first few of these.
    private const int MomentCount = 4;
    private const int Median = 4;
    private const int StatisticCount = 10;

    private readonly double[]?[] byColumn = new double[columns.Length][];

    /// <summary>Whether all of a row's numbers are their columns' means, sums or standard deviations.</summary>
    public bool HasMoment(int row) => Enumerable.Range(0, MomentCount).Any(statistic => Matches(row, statistic));

    public bool HasMedian(int row) => Matches(row, Median);

    public bool HasStatistic(int row) => Enumerable.Range(0, StatisticCount).Any(statistic => Matches(row, statistic));

    /// <summary>The decimals with which a value is written, up to ten.</summary>
    public static int Decimals(double value) =>
        Enumerable.Range(0, 10).FirstOrDefault(digits => Math.Round(value, digits).Equals(value), 10);

    /// <summary>Whether a value is a statistic, to the decimals with which it is written.</summary>
    public static bool RoundsTo(double statistic, double value) =>
        Math.Abs(statistic - value) <= (0.5001 * Math.Pow(10, -Decimals(value))) + (1e-12 * Math.Abs(value));

    private bool Matches(int row, int statistic) => Enumerable.Range(0, columns.Length).All(column =>
    {
        double value = columns[column][row];
        return double.IsNaN(value) || RoundsTo(StatisticsOf(column)[statistic], value);
    });

    private double[] StatisticsOf(int column) => byColumn[column] ??= Of(columns[column]);

    private double[] Of(double[] column)
    {
        double[] values = [.. rows.Select(row => column[row]).Where(double.IsFinite)];
        double deviation = values.StandardDeviation();
        return
        [
            values.Mean(), values.Sum(), deviation, values.PopulationStandardDeviation(),
            values.Median(), values.Minimum(), values.Maximum(), values.Length,
            deviation * deviation, deviation / Math.Sqrt(values.Length),
        ];
    }
}
