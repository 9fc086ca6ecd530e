namespace BayesGlm.Inference.Hypotheses;

/// <summary>
/// Linear equations, rewritten one by one so that their left sides are orthonormal. Gram–Schmidt meets only the earlier
/// ones that share a coefficient, so the thousands that make up a wide factor cost next to nothing.
/// </summary>
internal sealed class OrthonormalEquations(int size)
{
    private readonly List<Entry[]> axes = [];
    private readonly List<double> values = [];
    private readonly List<int>?[] axesAt = new List<int>?[size];
    private readonly SparseSum rest = new(size);

    public IReadOnlyList<Entry[]> Axes => axes;

    public IReadOnlyList<double> Values => values;

    /// <summary>
    /// Adds an equation, unless no more than a share of its left side's length lies outside the earlier ones.
    /// </summary>
    public bool TryAdd(Entry[] left, double value, double share)
    {
        double scale = Standardiser.ScaleFor(left.Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty().Max());
        rest.Add(left, scale);
        value *= scale;
        double length = Vectors.Norm(rest.Values);

        // Twice over, for accuracy.
        for (int round = 0; round < 2; round++)
        {
            foreach (int earlier in Overlapping())
            {
                double along = Entry.Dot(axes[earlier], rest.Values);
                rest.Add(axes[earlier], -along);
                value -= along * values[earlier];
            }
        }

        double remaining = Vectors.Norm(rest.Values);
        Entry[] axis = rest.Take();
        if (!(remaining > share * length))
        {
            return false;
        }

        Array.ForEach(axis, entry => (axesAt[entry.Index] ??= []).Add(axes.Count));
        axes.Add(Array.ConvertAll(axis, entry => entry with { Value = entry.Value / remaining }));
        values.Add(value / remaining);
        return true;
    }

    private int[] Overlapping()
    {
        List<int>[] sharing = [.. rest.Met.ToArray().Select(place => axesAt[place]).OfType<List<int>>()];
        return sharing.Sum(earlier => earlier.Count) >= axes.Count
            ? [.. Enumerable.Range(0, axes.Count)]
            : [.. sharing.SelectMany(earlier => earlier).Distinct()];
    }
}
