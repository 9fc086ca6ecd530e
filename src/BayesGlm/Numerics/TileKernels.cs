namespace BayesGlm.Numerics;

/// <summary>
/// The matrix products of one block of rows. Every sum is taken in an order that depends only on the sizes.
/// </summary>
internal abstract class TileKernels
{
    /// <summary>The columns that <see cref="AddGram"/> weights at a time.</summary>
    public const int PanelColumns = 4;

    /// <summary>The most rows of a block.</summary>
    public const int MostRows = 512;

    public static TileKernels Best { get; } = Lanes.Choose<TileKernels>(
        () => new TileKernels<Lanes512>(), () => new TileKernels<Lanes256>(), () => new TileKernels<Lanes128>());

    /// <summary>Writes (source − centre) × scale, and zeros in the rest of the destination.</summary>
    public abstract void Pack(ReadOnlySpan<double> source, double centre, double scale, Span<double> destination);

    /// <summary>Writes values × factors. All three are padded to whole vectors.</summary>
    public abstract void MultiplyEach(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> products);

    /// <summary>sums += X c.</summary>
    public abstract void AddProduct(Tile x, ReadOnlySpan<double> coefficients, Span<double> sums);

    /// <summary>sums += X c, over as many rows from the start as there are sums, which fill whole vectors.</summary>
    public abstract void AddProduct(
        ReadOnlySpan<ScaledColumn> x, int start, ReadOnlySpan<double> coefficients, Span<double> sums);

    /// <summary>sums += X′v.</summary>
    public abstract void AddTransposed(Tile x, ReadOnlySpan<double> values, Span<double> sums);

    /// <summary>sums += X′v, over as many rows from the start as there are values, which fill whole vectors.</summary>
    public abstract void AddTransposed(
        ReadOnlySpan<ScaledColumn> x, int start, ReadOnlySpan<double> values, Span<double> sums);

    /// <summary>Adds X c to the sums for each vector c, of which there are whole panels.</summary>
    public abstract void AddProducts(Tile x, Strided coefficients, Strided sums);

    /// <summary>The same for columns that are read where they lie, from a row on.</summary>
    public abstract void AddProducts(ReadOnlySpan<ScaledColumn> x, int start, Strided coefficients, Strided sums);

    /// <summary>Adds X′v to the sums for each vector v, of which there are whole panels.</summary>
    public abstract void AddTransposed(Tile x, Strided values, Strided sums);

    /// <summary>The same for columns that are read where they lie, from a row on.</summary>
    public abstract void AddTransposed(ReadOnlySpan<ScaledColumn> x, int start, Strided values, Strided sums);

    /// <summary>Adds X′Y to a table whose rows are so far apart.</summary>
    public abstract void AddCrossProducts(Tile x, Tile y, Span<double> table, int stride);

    /// <summary>Adds X′WX to the lower triangle of a square table; what lands above it means nothing.</summary>
    public abstract void AddGram(Tile x, ReadOnlySpan<double> weights, Span<double> panel, Span<double> table);

    /// <summary>Writes Σ table(a, b) x(a) x(b) for each row, over the lower triangle of a square table.</summary>
    public abstract void QuadraticForms(Tile x, ReadOnlySpan<double> table, Span<double> forms);

    /// <summary>Adds each row, times its multiplier, to the table's row that its cell names.</summary>
    public abstract void ScatterRows(
        Strided rows, ReadOnlySpan<int> cells, ReadOnlySpan<double> multipliers, Span<double> table, int stride);

    /// <summary>Writes the product of each row with the table's row that its cell names.</summary>
    public abstract void GatherRows(
        Strided rows, ReadOnlySpan<int> cells, ReadOnlySpan<double> table, int stride, Span<double> products);

    /// <summary>target += factor × source, for spans of any length.</summary>
    public abstract void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source);

    /// <summary>The dot product of two spans of any length.</summary>
    public abstract double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right);

    /// <summary>Σ weight × exp(exponent − shift), for spans of any length.</summary>
    public abstract double SumOfExponentials(
        ReadOnlySpan<double> exponents, double shift, ReadOnlySpan<double> weights);

    /// <summary>Σ value, and Σ (|value| + |slope × argument|), which bounds what rounding can do to it.</summary>
    public abstract (double Sum, double Magnitude) Tally(
        ReadOnlySpan<double> values, ReadOnlySpan<double> slopes, ReadOnlySpan<double> arguments);
}
