namespace BayesGlm.Design;

/// <summary>Products with one vector, or with whole panels of them, which share the reading of dense columns.</summary>
internal sealed partial class DesignBlock
{
    /// <summary>sums += Xc for each vector c.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddProducts(Strided slots, Strided sums)
    {
        if (sums.Count == 1)
        {
            AddProduct(slots[0], sums[0]);
            return;
        }

        if (ReadsInPlace)
        {
            TileKernels.Best.AddProducts(design.Dense, Start, slots, sums);
        }
        else
        {
            TileKernels.Best.AddProducts(Dense, slots, sums);
        }

        for (int v = 0; v < sums.Count; v++)
        {
            AddFactorProduct(slots[v], sums[v]);
        }
    }

    /// <summary>slots += X′v for each vector v.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddTransposed(Strided values, Strided slots)
    {
        if (values.Count == 1)
        {
            AddTransposed(values[0], slots[0]);
            return;
        }

        if (ReadsInPlace)
        {
            TileKernels.Best.AddTransposed(design.Dense, Start, values, slots);
        }
        else
        {
            TileKernels.Best.AddTransposed(Dense, values, slots);
        }

        for (int v = 0; v < values.Count; v++)
        {
            AddFactorsTransposed(values[v], slots[v]);
        }
    }
}
