using MathNet.Numerics.Statistics;

namespace BayesGlm.Formulas.Statistics;

/// <summary>The values from which a call learns its constants, whether they are in memory or in a source.</summary>
internal abstract class FittedValues
{
    public long Count => (long)Bounds[0];

    public double Least => Bounds[1];

    public double Greatest => Bounds[2];

    private double[] Bounds => field ??= Find(new Extent());

    public static FittedValues Of(ValueBatch rows) => new HeldValues(rows);

    public abstract double[] Find(Statistic statistic);

    /// <summary>Those of the values that lie in a range.</summary>
    public abstract FittedValues Within(ValueRange range);

    /// <summary>The distinct values of one variable, in ascending order.</summary>
    public abstract double[] Distinct(int variable);

    /// <summary>The values that have the given places in ascending order, counted from 1.</summary>
    public abstract double[] OrderStatistics(long[] ranks);

    /// <summary>The number of distinct values, or the limit if that is less.</summary>
    public int CountDistinct(int limit) => limit == 0 ? 0 : Find(new Frequencies(limit)).Length / 2;

    /// <summary>R's default quantiles (type 7).</summary>
    public double[] Quantiles(double[] shares)
    {
        double[] places = Array.ConvertAll(shares, share => 1 + ((Count - 1) * share));
        long[] ranks = [.. places.SelectMany(place => new[] { (long)place, (long)Math.Ceiling(place) }).Distinct()];
        Dictionary<long, double> valueAt = ranks.Zip(ranks is [] ? [] : OrderStatistics(ranks)).ToDictionary();
        return Array.ConvertAll(places, place =>
        {
            double fraction = place - Math.Floor(place);
            (double below, double above) = (valueAt[(long)place], valueAt[(long)Math.Ceiling(place)]);
            return above == below ? below : ((1 - fraction) * below) + (fraction * above);
        });
    }

    private sealed class HeldValues(ValueBatch rows) : FittedValues
    {
        public override double[] Find(Statistic statistic) => statistic.Of(rows);

        public override FittedValues Within(ValueRange range) => new HeldValues(rows.Within(range));

        public override double[] Distinct(int variable) => SortedValues.Distinct(rows.Variables[variable]);

        public override double[] OrderStatistics(long[] ranks)
        {
            double[] values = [.. rows.Values];
            return Array.ConvertAll(ranks, rank => ArrayStatistics.OrderStatisticInplace(values, (int)rank));
        }
    }
}
