using System.Runtime.InteropServices;

namespace BayesGlm.Formulas.Statistics;

/// <summary>
/// The distinct values of one variable in ascending order. If they are too many, those of least hash stand for them,
/// with the least and the greatest. That is an even sample, and no order or division of the rows changes it.
/// </summary>
/// <param name="Variable">The place of the variable.</param>
/// <param name="Most">How many values are chosen by their hash.</param>
/// <param name="Lows">With the highs, the ends of the open intervals to look in. They ascend and do not meet.</param>
/// <param name="Highs">See the lows.</param>
internal sealed record DistinctSketch(int Variable, int Most, double[] Lows, double[] Highs) : Statistic
{
    public static DistinctSketch OfAll(int variable, int most) =>
        new(variable, most, [double.NegativeInfinity], [double.PositiveInfinity]);

    public override double[] Of(ValueBatch batch) => Over([batch]);

    public override double[] Merge(double[] earlier, double[] later) => Thinned([.. earlier, .. later]).Values;

    public override double[] Over(IEnumerable<ValueBatch> batches)
    {
        List<double> kept = [];
        (ulong bar, double least, double greatest) = (ulong.MaxValue, 0, 0);
        foreach (double[] values in batches.Select(batch => batch.Variables[Variable]))
        {
            foreach (double value in values)
            {
                int gap = SortedValues.PieceOf(Lows, value);
                bool isWanted = value > Lows[gap] && value < Highs[gap];
                if (isWanted && (Hash(value) <= bar || value < least || value > greatest))
                {
                    kept.Add(value + 0.0);
                }
            }

            if (kept.Count > Most + (Most / 2))
            {
                (double[] thinned, ulong own) = Thinned(CollectionsMarshal.AsSpan(kept));
                (bar, least, greatest) = (Math.Min(bar, own), thinned[0], thinned[^1]);
                kept.Clear();
                kept.AddRange(thinned);
            }
        }

        return Thinned(CollectionsMarshal.AsSpan(kept)).Values;
    }

    /// <summary>Adding zero turns -0 into 0. No two other numbers share a hash.</summary>
    private static ulong Hash(double value) => RandomStream.Mix(BitConverter.DoubleToUInt64Bits(value + 0.0));

    /// <summary>The values that stay, and the greatest hash that can still join them.</summary>
    private (double[] Values, ulong Bar) Thinned(ReadOnlySpan<double> values)
    {
        double[] distinct = SortedValues.Distinct(values);
        if (distinct.Length <= Most)
        {
            return (distinct, ulong.MaxValue);
        }

        ulong[] hashes = Array.ConvertAll(distinct, Hash);
        Array.Sort(hashes);
        (ulong bar, double least, double greatest) = (hashes[Most - 1], distinct[0], distinct[^1]);
        return (Array.FindAll(distinct, value => Hash(value) <= bar || value == least || value == greatest), bar);
    }
}
