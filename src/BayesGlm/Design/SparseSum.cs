using System.Runtime.InteropServices;

namespace BayesGlm.Design;

/// <summary>A sum of sparse vectors, whose every step costs only as much as they have entries.</summary>
internal sealed class SparseSum(int length)
{
    private readonly double[] values = new double[length];
    private readonly bool[] isMet = new bool[length];
    private readonly List<int> met = [];

    /// <summary>The sum in full.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The places that any vector has had an entry in, in the order of meeting them.</summary>
    public ReadOnlySpan<int> Met => CollectionsMarshal.AsSpan(met);

    /// <summary>Adds a multiple of a vector whose places count from a start.</summary>
    public void Add(ReadOnlySpan<Entry> vector, double factor, int start = 0)
    {
        foreach (Entry entry in vector)
        {
            int place = start + entry.Index;
            values[place] += factor * entry.Value;
            if (!isMet[place])
            {
                isMet[place] = true;
                met.Add(place);
            }
        }
    }

    /// <summary>The sum's non-zero elements in order of place. The sum starts again from 0.</summary>
    public Entry[] Take()
    {
        met.Sort();
        Entry[] entries = [.. met.Where(place => values[place] != 0).Select(place => new Entry(place, values[place]))];
        Clear();
        return entries;
    }

    public void Clear()
    {
        foreach (int place in met)
        {
            (values[place], isMet[place]) = (0, false);
        }

        met.Clear();
    }
}
