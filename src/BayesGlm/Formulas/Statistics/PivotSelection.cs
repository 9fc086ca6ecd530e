namespace BayesGlm.Formulas.Statistics;

/// <summary>
/// Finds order statistics exactly without holding the values. Each round draws pivots from the gaps where the wanted
/// values lie, and counts the values at and between them, which leaves gaps some thousands of times smaller.
/// </summary>
internal static class PivotSelection
{
    public static double[] Of(FittedValues values, long[] ranks, int mostPivots = 1 << 13)
    {
        // A gap closes on its value once that is found.
        var gaps = Array.ConvertAll(ranks, _ => (Low: double.NegativeInfinity, High: double.PositiveInfinity));
        while (gaps.Where(gap => gap.Low < gap.High).Distinct().Order().ToArray() is [_, ..] open)
        {
            double[] pivots = values.Find(new DistinctSketch(
                Variable: 0, mostPivots, [.. open.Select(gap => gap.Low)], [.. open.Select(gap => gap.High)]));
            double[] counts = values.Find(new PivotCounts(pivots));
            for (int slot = 1; slot < counts.Length; slot++)
            {
                counts[slot] += counts[slot - 1];
            }

            foreach ((int wanted, (double low, double high)) in gaps.Index().Where(gap => gap.Item.Low < gap.Item.High))
            {
                int slot = Array.FindIndex(counts, count => count >= ranks[wanted]), next = slot / 2;
                gaps[wanted] = slot % 2 == 1 ? (pivots[next], pivots[next]) : (
                    next > 0 ? Math.Max(low, pivots[next - 1]) : low,
                    next < pivots.Length ? Math.Min(high, pivots[next]) : high);
            }
        }

        return Array.ConvertAll(gaps, gap => gap.Low);
    }

    /// <summary>The number of values below the first pivot, at it, between it and the next, and so on.</summary>
    internal sealed record PivotCounts(double[] Pivots) : SummedStatistic
    {
        public override double[] Of(ValueBatch batch)
        {
            double[] counts = new double[(2 * Pivots.Length) + 1];
            foreach (double value in batch.Values)
            {
                int pivot = SortedValues.PieceOf(Pivots, value);
                counts[(2 * pivot) + 1 + value.CompareTo(Pivots[pivot])]++;
            }

            return counts;
        }
    }
}
