namespace BayesGlm.Design;

/// <summary>Products with several vectors, which share the reading of dense columns if they fill panels.</summary>
internal sealed partial class DesignBlock
{
    /// <summary>sums += Xc for each vector c.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddProducts(Strided slots, Strided sums)
    {
        if (SharesReading(sums.Count))
        {
            TileKernels.Best.AddProducts(design.Dense, Start, slots, sums);
        }

        for (int v = 0; v < sums.Count; v++)
        {
            if (SharesReading(sums.Count))
            {
                AddFactorProduct(slots[v], sums[v]);
            }
            else
            {
                AddProduct(slots[v], sums[v]);
            }
        }
    }

    /// <summary>slots += X′v for each vector v.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddTransposed(Strided values, Strided slots)
    {
        if (SharesReading(values.Count))
        {
            TileKernels.Best.AddTransposed(design.Dense, Start, values, slots);
        }

        for (int v = 0; v < values.Count; v++)
        {
            if (SharesReading(values.Count))
            {
                AddFactorsTransposed(values[v], slots[v]);
            }
            else
            {
                AddTransposed(values[v], slots[v]);
            }
        }
    }

    private bool SharesReading(int vectors) => ReadsInPlace && vectors % TileKernels.PanelColumns == 0;
}
