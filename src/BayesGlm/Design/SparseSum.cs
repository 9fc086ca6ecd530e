using System.Runtime.InteropServices;

namespace BayesGlm.Design;

/// <summary>A sum of sparse vectors, whose every step costs only as much as they have entries.</summary>
internal sealed class SparseSum(int length)
{
    /// <summary>With fewer than this share of elements, a loop over them beats vector arithmetic over all.</summary>
    public const double SparseShare = 0.05;

    private readonly double[] values = new double[length];
    private readonly bool[] isMet = new bool[length];
    private readonly List<int> met = [];

    /// <summary>The sum in full.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The places that any vector has had an entry in, in the order of meeting them.</summary>
    public ReadOnlySpan<int> Met => CollectionsMarshal.AsSpan(met);

    /// <summary>Adds a multiple of a vector whose places count from a start.</summary>
    [MethodImpl(Lanes.Hot)]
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

    public void AddTo(double[] vector)
    {
        foreach (int place in Met)
        {
            vector[place] += values[place];
        }
    }

    /// <summary>Adds a multiple of the sum's outer product to the lower triangle of a matrix, stored by rows.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddSquareTo(double[] matrix, double factor)
    {
        bool isSparse = met.Count < SparseShare * length;
        foreach (int i in Met)
        {
            Span<double> row = matrix.AsSpan(i * length, i + 1);
            double multiple = factor * values[i];
            if (!isSparse)
            {
                Vectors.AddScaled(row, multiple, values);
                continue;
            }

            foreach (int j in Met)
            {
                if (j <= i)
                {
                    row[j] += multiple * values[j];
                }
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
