namespace BayesGlm.Design;

/// <summary>Products with a table that has a row of slots for each level of a grouping factor.</summary>
internal sealed partial class DesignBlock
{
    /// <summary>Adds each row of X, times its weight, to its level's slots.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddByLevel(ReadOnlySpan<int> levels, ReadOnlySpan<double> weights, Span<double> table)
    {
        TileKernels.Best.ScatterRows(DenseRows(design.Dense.Length), levels, weights, table, layout.Slots);
        for (int f = 0; f < factors.Length; f++)
        {
            Span<double> ofTerm = table[layout.CellStart(f)..];
            CellKernels.ScatterPairs(levels, layout.Slots, Cells(f), Multiplied(weights, f), ofTerm);
        }
    }

    /// <summary>Writes the product of each row of X with its level's slots.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MultiplyByLevel(ReadOnlySpan<int> levels, ReadOnlySpan<double> table, Span<double> sums)
    {
        TileKernels.Best.GatherRows(DenseRows(design.Dense.Length), levels, table, layout.Slots, sums);
        for (int f = 0; f < factors.Length; f++)
        {
            CellKernels.GatherPairs(levels, layout.Slots, Cells(f), Multipliers(f), table[layout.CellStart(f)..], sums);
        }
    }
}
