namespace BayesGlm.Design;

/// <summary>
/// Tells which rows keep the fitted rows' dependencies, and so have a mean that the fit can estimate. It is immutable.
/// </summary>
internal sealed class Estimability
{
    /// <summary>For each column, the dependencies that it is part of, with its weight in each.</summary>
    private readonly Entry[][] uses;

    /// <summary>Which dependencies may be missed by some noise, whatever the size of their terms.</summary>
    private readonly bool[] isNoisy;

    private readonly double[] reach;

    /// <summary>The numeric columns are those that hold no factor. The fit's basis is null if unknown.</summary>
    public Estimability(Entry[][] dependencies, int columns, IEnumerable<int> numericColumns, Basis? basis)
    {
        uses = Entry.Transpose(dependencies, columns);

        // A lone 1 stands for a column of zeros, or for a constant so small that the intercept's entry was taken for
        // rounding. A factor's column is never such a constant.
        HashSet<int> numeric = [.. numericColumns];
        isNoisy = Array.ConvertAll(dependencies, dependency =>
            !Dependency.IsExact(dependency) && (dependency is not [{ Value: 1 } lone] || numeric.Contains(lone.Index)));
        reach = new Basis([.. basis?.Vectors ?? [], .. dependencies], columns).Reach();
    }

    public Estimability(Entry[][] dependencies, DesignMatrix design, Basis? basis)
        : this(dependencies, design.Columns, design.Dense.Select(column => column.Column), basis)
    {
    }

    /// <summary>
    /// Whether a row of X, or any other linear function of one predictor's coefficients, keeps every dependency.
    /// </summary>
    public bool Holds(ReadOnlySpan<Entry> row)
    {
        // No fit has more dependencies than columns, but a file may claim any number.
        int count = isNoisy.Length;
        Span<double> sums = count <= DesignMatrix.MaxColumns ? stackalloc double[2 * count] : new double[2 * count];
        Span<double> misses = sums[..count], sizes = sums[count..];
        double noise = Dependency.Noise;
        foreach (Entry entry in row)
        {
            noise += Dependency.Lost * reach[entry.Index] * Math.Abs(entry.Value);
            foreach (Entry use in uses[entry.Index])
            {
                double term = use.Value * entry.Value;
                misses[use.Index] += term;
                sizes[use.Index] += Math.Abs(term);
            }
        }

        foreach (Entry entry in row)
        {
            foreach ((int d, _) in uses[entry.Index])
            {
                double allowed = isNoisy[d]
                    ? (Dependency.Share * sizes[d]) + Math.Min(noise, Dependency.MostNoise)
                    : Dependency.ExactShare * sizes[d];
                if (Math.Abs(misses[d]) > allowed)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The rows that break a dependency, in order.</summary>
    public IEnumerable<int> BrokenRows(DesignMatrix design)
    {
        var entries = new Entry[isNoisy.Length > 0 ? design.MostEntries : 0];
        for (int row = 0; row < design.Rows && isNoisy.Length > 0; row++)
        {
            if (!Holds(design.SparseRow(row, entries)))
            {
                yield return row;
            }
        }
    }
}
