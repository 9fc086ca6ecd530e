namespace BayesGlm.Inference.Checks;

/// <summary>Rows in ascending order of a key, in runs of ties.</summary>
internal sealed class Ranking
{
    private readonly int[] order;

    /// <summary>Where each run starts in the order, and then where the last ends.</summary>
    private readonly List<int> starts = [];

    /// <summary>
    /// Keys within a relative tolerance are tied. A row whose key is NaN has no rank. One that stands for several has
    /// their least key, and ends at their greatest.
    /// </summary>
    public Ranking(double[] keys, double[] ends, double tolerance)
    {
        double[] sorted = [.. keys];
        order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(sorted, order);

        // NaN sorts first.
        for (int place = 0; place < sorted.Length; place++)
        {
            (double key, double last) = (sorted[place], place == 0 ? double.NaN : ends[order[place - 1]]);
            bool isTied = key == last || key - last <= tolerance * Math.Abs(last);
            if (!isTied && !double.IsNaN(key))
            {
                starts.Add(place);
            }
        }

        starts.Add(sorted.Length);
    }

    public int RunCount => starts.Count - 1;

    /// <summary>The rows of each run.</summary>
    public IEnumerable<ArraySegment<int>> Runs => Enumerable.Range(0, RunCount)
        .Select(run => new ArraySegment<int>(order, starts[run], starts[run + 1] - starts[run]));

    /// <summary>The sum of some amounts over each run.</summary>
    public double[] Sums(double[] amounts)
    {
        double[] sums = new double[RunCount];
        for (int run = 0; run < sums.Length; run++)
        {
            for (int place = starts[run]; place < starts[run + 1]; place++)
            {
                sums[run] += amounts[order[place]];
            }
        }

        return sums;
    }

    /// <summary>
    /// The chance that a row drawn in proportion to one amount ranks above a row drawn in proportion to another, a tie
    /// counting as half; null if either has no positive sum.
    /// </summary>
    public double? ChanceAbove(double[] upper, double[] lower)
    {
        (double[] uppers, double[] lowers) = (Sums(upper), Sums(lower));
        (double allUpper, double allLower) = (Vectors.Sum(uppers), Vectors.Sum(lowers));
        double chance = 0, below = 0;
        for (int run = 0; run < uppers.Length; run++)
        {
            chance += uppers[run] / allUpper * (below + (lowers[run] / 2)) / allLower;
            below += lowers[run];
        }

        return allUpper > 0 && allLower > 0 ? chance : null;
    }

    /// <summary>
    /// Each row's bin, of at most so many with equal shares of an amount, or −1 if it has no rank. A run stays whole
    /// and goes where its middle falls, and bins that are left empty get no number.
    /// </summary>
    public (int[] Bins, int Count) Bins(double[] amounts, int most)
    {
        double[] sums = Sums(amounts);
        int[] bins = [.. Enumerable.Repeat(-1, order.Length)];
        (double total, double below, int last, int count) = (Vectors.Sum(sums), 0, -1, 0);
        for (int run = 0; run < sums.Length; run++)
        {
            int share = ShareAt(below + (sums[run] / 2), total, most);
            (count, last, below) = (share > last ? count + 1 : count, share, below + sums[run]);
            for (int place = starts[run]; place < starts[run + 1]; place++)
            {
                bins[order[place]] = count - 1;
            }
        }

        return (bins, count);
    }

    /// <summary>The rows of the runs that reach across an edge of those bins.</summary>
    public IEnumerable<int> AtEdges(double[] amounts, int most)
    {
        double[] sums = Sums(amounts);
        (double total, double below) = (Vectors.Sum(sums), 0);
        List<int> rows = [];
        foreach ((ArraySegment<int> run, double sum) in Runs.Zip(sums))
        {
            rows.AddRange(ShareAt(below, total, most) == ShareAt(below + sum, total, most) ? [] : run.AsEnumerable());
            below += sum;
        }

        return rows;
    }

    private static int ShareAt(double amount, double total, int most) =>
        Math.Min((int)(most * amount / total), most - 1);
}
