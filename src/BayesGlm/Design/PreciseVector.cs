using System.Buffers;

namespace BayesGlm.Design;

/// <summary>
/// Coefficients of the user's columns, for compensated products (Ogita, Rump and Oishi 2005) where terms cancel.
/// </summary>
/// <param name="Leading">The coefficients, rounded.</param>
/// <param name="Trailing">What rounding took from them.</param>
internal sealed record PreciseVector(double[] Leading, double[] Trailing)
{
    /// <summary>A plain sum whose terms exceed it by no more than this keeps some ten digits.</summary>
    private const double MostCancellation = 1e6;

    public PreciseVector(double[] exact)
        : this(exact, new double[exact.Length])
    {
    }

    /// <summary>A sum, and exactly what rounding took from it (Knuth's two-sum).</summary>
    public static (double Sum, double Error) TwoSum(double first, double second)
    {
        double sum = first + second, part = sum - first;
        return (sum, first - (sum - part) + (second - part));
    }

    /// <summary>The product with a row of X, rounded once.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Dot(ReadOnlySpan<Entry> row)
    {
        double sum = 0, lost = 0;
        foreach ((int j, double value) in row)
        {
            double product = value * Leading[j];
            (sum, double error) = TwoSum(sum, product);
            lost += error + Math.FusedMultiplyAdd(value, Leading[j], -product) + (value * Trailing[j]);
        }

        return double.IsFinite(lost) ? sum + lost : sum;
    }

    /// <summary>
    /// Writes Xβ. Only the rows whose terms exceed their sum by more than the given factor pay for a compensated sum.
    /// </summary>
    public void Multiply(DesignMatrix x, Span<double> products, double mostCancellation = MostCancellation)
    {
        double[] sizes = ArrayPool<double>.Shared.Rent(products.Length);
        Array.Clear(sizes);
        products.Clear();
        x.AddProduct(Leading, products);
        x.AddAbsoluteProduct(Leading, sizes.AsSpan(0, products.Length));
        var room = new Entry[x.MostEntries];
        for (int i = 0; i < products.Length; i++)
        {
            if (sizes[i] > mostCancellation * Math.Abs(products[i]))
            {
                products[i] = Dot(x.SparseRow(i, room));
            }
        }

        ArrayPool<double>.Shared.Return(sizes);
    }
}
