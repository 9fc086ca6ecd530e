namespace BayesGlm.Design;

/// <summary>
/// A combination of the user's columns that vanishes in the fitted rows. Its last entry is the aliased column's, scaled
/// so that the product with a row is a share of that column's range.
/// </summary>
/// <remarks>
/// The sign of a vanishing combination is free, so it records how the combination is to be judged, in saved files too.
/// A negative last entry marks an exact one: in each fitted row its terms cancel one another. Any other may hold
/// rounding errors where it should hold zeros, and a row that meets only those has nothing to cancel them.
/// </remarks>
internal static class Dependency
{
    /// <summary>
    /// A dependency that is not exact still holds where it is broken by less than this share of its terms.
    /// </summary>
    public const double Share = 1e-7;

    /// <summary>An exact one is held to this share.</summary>
    public const double ExactShare = 1e-10;

    /// <summary>One that is not exact may also miss by this much outright.</summary>
    public const double Noise = 1e-8;

    /// <summary>
    /// It may lack entries of up to this share of their <see cref="Basis.Reach"/>, which were taken for rounding.
    /// </summary>
    public const double Lost = 1e-10;

    /// <summary>
    /// A row that misses by more is never excused, for it cannot be told from one that truly breaks the dependency.
    /// </summary>
    public const double MostNoise = 1e-2;

    /// <summary>
    /// The fitted rows keep this far within both bounds, so that no order of summing takes them outside.
    /// </summary>
    private const double Margin = 0.1;

    /// <summary>The sizes below which entries are tried as zeros, the likeliest first.</summary>
    private static readonly double[] NoiseShares = [1e-12, 1e-10, 1e-14, 1e-16, 1e-8];

    public static bool IsExact(Entry[] dependency) => dependency is [.., { Value: < 0 }];

    /// <summary>The exact dependency of a column of zeros.</summary>
    public static Entry[] OfZeros(Entry column) => Scaled([column], -1);

    /// <summary>A dependency that every row of X keeps.</summary>
    /// <param name="x">The fitted rows.</param>
    /// <param name="combination">Vanishes but for rounding, and ends with the aliased column's entry.</param>
    /// <param name="reach">See <see cref="Basis.Reach"/>.</param>
    /// <param name="size">The largest of the working coefficients that gave the combination.</param>
    public static Entry[] Of(DesignMatrix x, double[] combination, double[] reach, double size)
    {
        Entry[] whole = Basis.Sparse(combination);
        foreach (double share in NoiseShares)
        {
            bool Stays(Entry entry) => entry == whole[^1] || Math.Abs(entry.Value) > share * size * reach[entry.Index];
            Entry[] cleaned = Array.FindAll(whole, Stays);
            if (LargestExcess(x, cleaned, ExactShare) == 0)
            {
                return Scaled(cleaned, -1);
            }
        }

        return Scaled(whole, Math.Min(1, Standardiser.ScaleFor(2 * LargestExcess(x, whole, Share) / (Margin * Noise))));
    }

    private static Entry[] Scaled(Entry[] dependency, double factor) =>
        Array.ConvertAll(dependency, entry => entry with { Value = entry.Value * factor });

    /// <summary>The most by which a row misses the dependency, beyond its share of the terms.</summary>
    private static double LargestExcess(DesignMatrix x, Entry[] dependency, double share)
    {
        double[] weights = Entry.ToDense(dependency, x.Columns);
        double[] misses = new double[x.Rows], sizes = new double[x.Rows];
        x.AddProduct(weights, misses);
        x.AddAbsoluteProduct(weights, sizes);
        Vectors.Scale(sizes, Margin * share);
        TensorPrimitives.Abs(misses, misses);
        TensorPrimitives.Subtract(misses, sizes, misses);
        return Math.Max(TensorPrimitives.Max(misses), 0);
    }
}
