namespace BayesGlm.Text.Json;

/// <summary>
/// Collects one list of numbers after another. It grows by blocks, which it reuses, so a long list is copied only once.
/// </summary>
internal sealed class NumberBuffer
{
    private const int BlockLength = 1 << 10;

    private readonly List<double[]> blocks = [];

    public int Count { get; private set; }

    public void Add(double value)
    {
        (int block, int place) = Math.DivRem(Count++, BlockLength);
        if (block == blocks.Count)
        {
            blocks.Add(new double[BlockLength]);
        }

        blocks[block][place] = value;
    }

    /// <summary>The numbers added since the last call.</summary>
    public double[] Take()
    {
        double[] values = new double[Count];
        for (int start = 0; start < Count; start += BlockLength)
        {
            blocks[start / BlockLength].AsSpan(0, Math.Min(BlockLength, Count - start)).CopyTo(values.AsSpan(start));
        }

        Count = 0;
        return values;
    }
}
