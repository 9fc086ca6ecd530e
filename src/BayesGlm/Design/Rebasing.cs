namespace BayesGlm.Design;

/// <summary>Puts any rows into the working columns that a fit chose for its own.</summary>
internal static class Rebasing
{
    /// <summary>
    /// XT. A column that was only scaled or centred still shares its array, and a factor stays one integer a row.
    /// </summary>
    public static WorkingDesign In(this DesignMatrix x, Basis basis)
    {
        Dictionary<int, double[]?> numbers = x.Dense.ToDictionary(column => column.Column, column => column.Values);
        Dictionary<int, Entry> recoded = [];
        List<WorkingColumn> dense = [];
        foreach ((int k, Entry[] vector) in basis.Vectors.Index())
        {
            if (vector is [Entry level]
                && !numbers.ContainsKey(level.Index)
                && recoded.TryAdd(level.Index, new(k, level.Value)))
            {
                continue;
            }

            dense.Add(vector switch
            {
                [{ Value: 1 } only] when IsOnes(only) => new(k, null),
                [Entry only] when ValuesOf(only) is { } values => new(k, values, 0, only.Value),
                [Entry shift, Entry own] when IsOnes(shift) && ValuesOf(own) is { } values =>
                    new(k, values, -shift.Value / own.Value, own.Value),
                _ => new(k, Combination(vector)),
            });
        }

        IEnumerable<FactorTerm> factors = x.Factors
            .Select(term => term.Recode(Recoded))
            .Where(term => term.Coding.Any(entries => entries.Length > 0));
        return new(x.Rows, [.. dense], [.. factors], basis);

        Entry Recoded(Entry entry) =>
            recoded.TryGetValue(entry.Index, out Entry to) ? new(to.Index, to.Value * entry.Value) : new(-1, 0);

        double[]? ValuesOf(Entry entry) => numbers.GetValueOrDefault(entry.Index);

        bool IsOnes(Entry entry) => numbers.TryGetValue(entry.Index, out double[]? values) && values is null;

        double[] Combination(Entry[] vector)
        {
            double[] values = new double[x.Rows];
            new PreciseVector(Entry.ToDense(vector, x.Columns)).Multiply(x, values);
            return values;
        }
    }
}
