namespace BayesGlm.Design;

/// <summary>A non-zero element of a sparse vector.</summary>
internal readonly record struct Entry(int Index, double Value)
{
    public static double Dot(ReadOnlySpan<Entry> sparse, ReadOnlySpan<double> dense)
    {
        double sum = 0;
        foreach (Entry entry in sparse)
        {
            sum += entry.Value * dense[entry.Index];
        }

        return sum;
    }

    /// <summary>
    /// For each place in some sparse vectors of one length, the vectors that have an element there, with that element.
    /// </summary>
    public static Entry[][] Transpose(Entry[][] vectors, int length)
    {
        ILookup<int, Entry> byPlace = vectors
            .SelectMany((vector, v) => vector.Select(entry => (Place: entry.Index, Use: new Entry(v, entry.Value))))
            .ToLookup(pair => pair.Place, pair => pair.Use);
        return [.. Enumerable.Range(0, length).Select(place => byPlace[place].ToArray())];
    }

    public static double[] ToDense(Entry[] sparse, int length)
    {
        double[] dense = new double[length];
        Array.ForEach(sparse, entry => dense[entry.Index] += entry.Value);
        return dense;
    }
}

/// <summary>
/// The columns of a design that come from one factor or one interaction of factors, kept as one integer a row.
/// Row i holds <c>Coding[Cells[i]]</c>, a sparse vector over the design's columns, times <c>Multiplier[i]</c> if there
/// is one.
/// </summary>
internal sealed record FactorTerm(int[] Cells, double[]? Multiplier, Entry[][] Coding)
{
    /// <summary>Writes the term's non-zero elements of one row.</summary>
    public void CopyRow(int row, Span<double> destination)
    {
        foreach (Entry entry in Coding[Cells[row]])
        {
            destination[entry.Index] = entry.Value * (Multiplier?[row] ?? 1);
        }
    }

    /// <summary>Writes the same elements as a sparse vector, and returns their number.</summary>
    public int CopyEntries(int row, Span<Entry> destination)
    {
        Entry[] entries = Coding[Cells[row]];
        for (int e = 0; e < entries.Length; e++)
        {
            destination[e] = new(entries[e].Index, entries[e].Value * (Multiplier?[row] ?? 1));
        }

        return entries.Length;
    }

    /// <summary>The given rows, in the given order.</summary>
    public FactorTerm Take(int[] kept) => new(
        DesignMatrix.Gather(Cells, kept),
        Multiplier is null ? null : DesignMatrix.Gather(Multiplier, kept),
        Coding);

    /// <summary>The term with each entry of its coding changed, or left out if it gets a negative index.</summary>
    public FactorTerm Recode(Func<Entry, Entry> change)
    {
        Entry[] Recoded(Entry[] entries) => [.. entries.Select(change).Where(entry => entry.Index >= 0)];
        return this with { Coding = Array.ConvertAll(Coding, Recoded) };
    }
}
