namespace BayesGlm.Design;

/// <summary>
/// Centres and scales a design. Only columns to its left change a column, so dependence still reads left to right.
/// </summary>
internal static class Standardiser
{
    /// <summary>
    /// A factor with no more columns is cheaper as dense columns than as scatter-adds against every other factor.
    /// </summary>
    private const int NarrowTerm = 2;

    /// <summary>A design within these limits is cheapest wholly dense.</summary>
    private const int SmallRows = 4096, SmallColumns = 48;

    /// <summary>
    /// The working design, and the typical size of each of the user's columns, against which rounding is judged.
    /// </summary>
    public static (WorkingDesign Design, double[] Sizes) Standardise(DesignMatrix x)
    {
        var madeOf = new Entry[x.Columns][];
        double[] sizes = new double[x.Columns];
        List<DenseColumn> dense = [.. x.Dense];
        List<FactorTerm> factors = [];
        foreach (FactorTerm term in x.Factors)
        {
            int[] columns = [.. term.Coding.SelectMany(entries => entries).Select(entry => entry.Index).Distinct()];
            if (columns.Length <= NarrowTerm || (x.Rows <= SmallRows && x.Columns <= SmallColumns))
            {
                dense.AddRange(columns.Select(column => Expand(term, column)));
                continue;
            }

            double size = term.Multiplier is null ? 1 : Vectors.Largest(term.Multiplier);
            double scale = ScaleFor(size);
            factors.Add(term.Recode(entry => entry with { Value = entry.Value * scale }));
            Array.ForEach(columns, column => (madeOf[column], sizes[column]) = ([new(column, scale)], size));
        }

        DenseColumn? constant = null;
        List<WorkingColumn> working = [];
        foreach (DenseColumn column in dense.OrderBy(column => column.Column))
        {
            int j = column.Column;
            ColumnSummary summary = column.Summary;
            sizes[j] = Math.Abs(summary.Mean) + summary.Spread;
            if (constant is null && summary.IsConstant && summary.Minimum != 0)
            {
                constant = column;
                working.Add(new(j, null));
                madeOf[j] = [new(j, 1 / summary.Minimum)];
                continue;
            }

            // Centring a column that is already near 0 would gain no digits and would spoil its exact zeros.
            bool keepsOrigin = constant is null || Math.Abs(summary.Mean) <= 2 * summary.Spread;
            double centre = keepsOrigin ? 0 : Math.Clamp(summary.Mean, summary.Minimum, summary.Maximum);
            double reach = Math.Max(summary.Maximum - centre, centre - summary.Minimum);
            double scale = ScaleFor(reach > 0 ? reach : Math.Abs(centre));
            working.Add(new(j, column.Values ?? [.. Enumerable.Repeat(1.0, x.Rows)], centre, scale));
            madeOf[j] = centre == 0
                ? [new(j, scale)]
                : [new(constant!.Column, -centre * scale / constant.Summary.Minimum), new(j, scale)];
        }

        var basis = new Basis([.. madeOf.Select((vector, j) => vector ?? [new(j, 1)])], x.Columns);
        return (new(x.Rows, [.. working], [.. factors], basis), sizes);
    }

    /// <summary>A power of two near 1 / size, so that scaling rounds nothing.</summary>
    public static double ScaleFor(double size) => double.IsNormal(size) ? Math.ScaleB(1, -Math.ILogB(size)) : 1;

    private static DenseColumn Expand(FactorTerm term, int column)
    {
        double ValueIn(Entry[] entries) => Array.Find(entries, entry => entry.Index == column).Value;
        double[] byCell = Array.ConvertAll(term.Coding, ValueIn);
        double[] values = GC.AllocateUninitializedArray<double>(term.Cells.Length);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = byCell[term.Cells[i]] * (term.Multiplier?[i] ?? 1);
        }

        return new(column, values);
    }
}
