using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>The arrays into which batch after batch is read, so that a pass allocates next to nothing.</summary>
internal sealed class BatchRoom
{
    private readonly List<Array> arrays = [];

    /// <summary>For each place in the file that the present batch needs, its array and whether to read it.</summary>
    private readonly OrderedDictionary<long, (Array Values, bool IsRead)> wanted = [];
    private int rows;

    public void Begin(int rowCount)
    {
        rows = rowCount;
        wanted.Clear();
    }

    /// <summary>The array that <see cref="Fill"/> will give the values at a place in the file.</summary>
    public T[] For<T>(long position, bool isRead = true)
    {
        if (wanted.TryGetValue(position, out (Array Values, bool IsRead) earlier))
        {
            wanted[position] = (earlier.Values, earlier.IsRead || isRead);
            return (T[])earlier.Values;
        }

        int slot = wanted.Count;
        if (slot == arrays.Count)
        {
            arrays.Add(Array.Empty<T>());
        }

        T[] values = arrays[slot] is T[] kept && kept.Length == rows ? kept : new T[rows];
        arrays[slot] = values;
        wanted.Add(position, (values, isRead));
        return values;
    }

    public void Fill(ArrayFile file, Execution execution)
    {
        // Threads would cost a small batch more than they save.
        Execution readers = rows < 4096 ? execution with { Threads = 1 } : execution;
        readers.ForEach(wanted.Count, (_, slot) =>
        {
            (long position, (Array values, bool isRead)) = wanted.GetAt(slot);
            if (isRead && values is double[] numbers)
            {
                file.Read<double>(position, numbers);
            }
            else if (isRead)
            {
                file.Read<int>(position, (int[])values);
            }
        });
    }
}
