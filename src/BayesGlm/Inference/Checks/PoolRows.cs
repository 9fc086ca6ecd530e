using System.Runtime.InteropServices;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Checks;

/// <summary>Pools whose keys agree in all but so many of their last bits.</summary>
internal sealed record Digest(int Shift, Pools Pools);

/// <summary>
/// Pools a source's rows by a key. As few of the keys' bits are dropped as leave no more than so many pools, which are
/// then the same however the rows were split.
/// </summary>
/// <param name="Fit">The fit.</param>
/// <param name="Most">The most pools.</param>
internal sealed record PoolRows(FitState Fit, int Most) : RowsJob<Digest>
{
    /// <summary>The column that gives the key; null for the expected rate.</summary>
    public string? Column { get; init; }

    /// <summary>If that is a factor, its levels, whose places are the keys.</summary>
    public string[]? Levels { get; init; }

    /// <summary>In ascending order, the ends of the only ranges of keys that are wanted; null for all.</summary>
    public (double[] Lows, double[] Highs)? Ranges { get; init; }

    public override BatchContents Reads() => Column is null ? BatchContents.Design : BatchContents.Source;

    public override Digest Of(IEnumerable<Likelihood> batches, Execution execution)
    {
        (GlmFit fit, Pooling pooling) = (new(Fit), new(this, shift: 0));
        Dictionary<string, int>? places = Levels is null ? null : Formulas.Evaluation.Levels.Index(Levels);
        foreach (Likelihood batch in batches)
        {
            var rows = new HeldExperience(ObservedRows.Any(fit, batch));
            (string[]? levels, Pools pools) = Column is null ? (null, rows.ByRate) : rows.ByColumn(Column);
            for (int row = 0; levels is not null && row < pools.Count; row++)
            {
                pools.Lows[row] = pools.Lows[row] is >= 0 and double code ? places![levels[(int)code]] : double.NaN;
            }

            pooling.Add(pools);
        }

        return pooling.Result();
    }

    public override Digest Merge(Digest earlier, Digest later)
    {
        var pooling = new Pooling(this, Math.Max(earlier.Shift, later.Shift));
        pooling.Add(earlier.Pools);
        pooling.Add(later.Pools);
        return pooling.Result();
    }

    /// <summary>The place of a key's range; negative if it is not wanted.</summary>
    private int RangeOf(double key)
    {
        if (Ranges is not var (lows, highs))
        {
            return 0;
        }

        int place = key >= lows[0] && key <= highs[^1] ? Array.BinarySearch(lows, key) : ~0;
        place = place < 0 ? ~place - 1 : place;
        return place >= 0 && key <= highs[place] ? place : -1;
    }

    private sealed class Pooling(PoolRows job, int shift)
    {
        /// <summary>A pool is kept as its least and greatest key, and then its amounts.</summary>
        private const int Width = 2 + Pools.AmountCount;

        private readonly Dictionary<(int Range, long Bits), int> places = [];
        private readonly List<double> numbers = [];

        public void Add(Pools pools)
        {
            Span<double> pool = stackalloc double[Width];
            for (int k = 0; k < pools.Count; k++)
            {
                if (job.RangeOf(pools.Lows[k]) < 0)
                {
                    continue;
                }

                // Adding 0 makes −0 into 0.
                (pool[0], pool[1]) = (pools.Lows[k] + 0.0, pools.Highs[k] + 0.0);
                for (int a = 0; a < Pools.AmountCount; a++)
                {
                    pool[2 + a] = pools.Amounts[a][k];
                }

                Add(pool);
                while (places.Count > job.Most)
                {
                    Coarsen();
                }
            }
        }

        public Digest Result()
        {
            double[] Column(int place) =>
                [.. Enumerable.Range(0, places.Count).Select(k => numbers[(k * Width) + place])];
            double[][] amounts = [.. Enumerable.Range(2, Pools.AmountCount).Select(Column)];
            return new(shift, new(Column(0), Column(1), amounts, job.Column is null ? HeldExperience.Rounding : 0));
        }

        private void Add(ReadOnlySpan<double> pool)
        {
            // Numbers of one sign that share their first bits lie side by side.
            (int, long) key = double.IsNaN(pool[0])
                ? (-1, 0)
                : (job.RangeOf(pool[0]), BitConverter.DoubleToInt64Bits(pool[0]) >> shift);
            ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(places, key, out bool isKnown);
            if (!isKnown)
            {
                place = numbers.Count;
                numbers.AddRange(pool);
                return;
            }

            Span<double> sums = CollectionsMarshal.AsSpan(numbers).Slice(place, Width);
            (sums[0], sums[1]) = (Math.Min(sums[0], pool[0]), Math.Max(sums[1], pool[1]));
            TensorPrimitives.Add(sums[2..], pool[2..], sums[2..]);
        }

        /// <summary>Drops the fewest further bits that bring two pools together.</summary>
        private void Coarsen()
        {
            (int Range, long Bits)[] keys = [.. places.Keys.Order()];
            shift += keys.Zip(keys.Skip(1))
                .Where(pair => pair.First.Range == pair.Second.Range)
                .Min(pair => 64 - (int)long.LeadingZeroCount(pair.First.Bits ^ pair.Second.Bits));
            double[] before = [.. numbers];
            places.Clear();
            numbers.Clear();
            for (int start = 0; start < before.Length; start += Width)
            {
                Add(before.AsSpan(start, Width));
            }
        }
    }
}
