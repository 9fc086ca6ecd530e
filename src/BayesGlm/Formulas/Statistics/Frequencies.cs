using System.Runtime.InteropServices;

namespace BayesGlm.Formulas.Statistics;

/// <summary>The distinct values, and then the observations that have each.</summary>
/// <param name="Limit">Counting stops at so many values, and their observations then mean nothing.</param>
internal sealed record Frequencies(int Limit) : Statistic
{
    /// <summary>A result as rows: one for each value.</summary>
    public static ValueBatch AsRows(double[] result) =>
        new([result[..(result.Length / 2)]], result[(result.Length / 2)..]);

    public override double[] Of(ValueBatch batch) => Over([batch]) ?? [];

    public override double[] Merge(double[] earlier, double[] later) => Over([AsRows(earlier), AsRows(later)])!;

    public override double[]? Over(IEnumerable<ValueBatch> batches)
    {
        Dictionary<double, double> totals = [];
        foreach (ValueBatch batch in batches)
        {
            for (int row = 0; row < batch.Values.Length && totals.Count < Limit; row++)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(totals, batch.Values[row], out _) += batch.Counts?[row] ?? 1;
            }

            if (totals.Count == Limit)
            {
                break;
            }
        }

        return totals.Count == 0 ? null : [.. totals.Keys, .. totals.Values];
    }
}
