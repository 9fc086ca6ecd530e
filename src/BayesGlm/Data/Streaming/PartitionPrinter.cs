namespace BayesGlm.Data.Streaming;

/// <summary>Hashes the values of a partition. Rows' hashes are summed, so that their order does not count.</summary>
internal sealed class PartitionPrinter(int columns, int batchRows)
{
    private readonly ulong[] ofColumns = new ulong[columns], ofRows = new ulong[batchRows];
    private ulong total;

    /// <summary>A number that stands for a level, whatever other levels the source has.</summary>
    public static double ValueOf(string level)
    {
        ulong hash = 1;
        foreach (char letter in level)
        {
            hash = (hash ^ letter) * 0x100000001B3;
        }

        return Mix(hash) >> 11;
    }

    [MethodImpl(Lanes.Hot)]
    public void Add(int column, ReadOnlySpan<double> values)
    {
        ulong sum = 0, weight = Mix((ulong)column + 1) | 1;
        Span<ulong> rows = ofRows.AsSpan(0, values.Length);
        for (int row = 0; row < values.Length; row++)
        {
            ulong hash = double.IsNaN(values[row]) ? 1 : Mix(BitConverter.DoubleToUInt64Bits(values[row] + 0.0));
            sum += hash;
            rows[row] += hash * weight;
        }

        ofColumns[column] += sum;
    }

    public void EndRows(int count)
    {
        foreach (ref ulong row in ofRows.AsSpan(0, count))
        {
            total += Mix(row);
            row = 0;
        }
    }

    public PartitionPrint Print(string title, long rowCount) =>
        new(title, rowCount, Array.ConvertAll(ofColumns, hash => (long)hash), (long)total);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 32)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 32);
    }
}
