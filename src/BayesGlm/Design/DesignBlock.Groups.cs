namespace BayesGlm.Design;

/// <summary>
/// Products with a table that has a row of slots for each level of a grouping factor. A row's place is where its
/// level's slots begin.
/// </summary>
internal sealed partial class DesignBlock
{
    /// <summary>Adds each row of X, times its weight, to its level's slots.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddByLevel(ReadOnlySpan<int> places, ReadOnlySpan<double> weights, Span<double> table)
    {
        Tile x = Dense;
        for (int j = 0; j < x.Columns; j++)
        {
            CellKernels.ScatterProducts(places, x.Column(j), weights, table[j..]);
        }

        for (int f = 0; f < factors.Length; f++)
        {
            CellKernels.ScatterPairs(places, 1, Cells(f), Multiplied(weights, f), table[layout.CellStart(f)..]);
        }
    }

    /// <summary>Adds to each row's sum the product of its row of X with its level's slots.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddProductByLevel(ReadOnlySpan<int> places, ReadOnlySpan<double> table, Span<double> sums)
    {
        Tile x = Dense;
        for (int j = 0; j < x.Columns; j++)
        {
            CellKernels.Gather(places, x.Column(j)[..Count], table[j..], sums);
        }

        for (int f = 0; f < factors.Length; f++)
        {
            ReadOnlySpan<int> cells = Cells(f);
            ReadOnlySpan<double> multipliers = Multipliers(f), ofTerm = table[layout.CellStart(f)..];
            for (int i = 0; i < cells.Length; i++)
            {
                sums[i] += Times(ofTerm[places[i] + cells[i]], multipliers, i);
            }
        }
    }
}
