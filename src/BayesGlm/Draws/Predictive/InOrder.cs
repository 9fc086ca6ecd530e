namespace BayesGlm.Draws.Predictive;

/// <summary>
/// Makes arrays on all threads, a batch at a time, and hands them over in order on the caller's. So few are held at
/// once, sums of them have the same bits on any number of threads, and a user's function need not be thread-safe.
/// </summary>
internal static class InOrder
{
    private const int NumbersInBatch = 1 << 18;

    public static IEnumerable<double[]> Make(
        int count, int length, Func<int, double[]> make, CancellationToken cancellation)
    {
        var execution = Execution.Of(null, cancellation);
        int size = Math.Max(NumbersInBatch / length, execution.Threads);
        foreach (int[] items in Enumerable.Range(0, count).Chunk(size))
        {
            double[][] batch = new double[items.Length][];
            execution.ForEach(items.Length, (_, k) => batch[k] = make(items[k]));
            foreach (double[] made in batch)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return made;
            }
        }
    }
}
