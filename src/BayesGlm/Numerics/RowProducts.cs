namespace BayesGlm.Numerics;

/// <summary>
/// AB′ for large square matrices stored by rows, in pieces that stay in cache. Threads do not change the bits.
/// </summary>
internal static class RowProducts
{
    /// <summary>
    /// The rows of A that one thread takes, those of B that meet them at a time, and the length of their pieces.
    /// </summary>
    private const int Band = 96, Panel = 8, Depth = 512;

    /// <summary>AB′. If it is known to be symmetric, only half is computed.</summary>
    public static double[] Of(double[] a, double[] b, int size, bool isSymmetric, Execution execution)
    {
        double[] product = new double[size * size];
        int bands = (size + Band - 1) / Band;
        execution.ForEach(bands, (_, item) =>
        {
            // The longest bands go first.
            int first = (bands - 1 - item) * Band, last = Math.Min(first + Band, size);
            AddBand(a, b, size, first..last, isSymmetric ? last : size, product);
        });
        if (isSymmetric)
        {
            MirrorLower(product, size);
        }

        return product;
    }

    /// <summary>Copies the lower triangle over the upper one.</summary>
    public static void MirrorLower(double[] matrix, int size) => Reflect(matrix, size, swaps: false);

    public static void Transpose(double[] matrix, int size) => Reflect(matrix, size, swaps: true);

    private static void Reflect(double[] matrix, int size, bool swaps)
    {
        for (int first = 0; first < size; first += Band)
        {
            for (int i = first; i < size; i++)
            {
                for (int j = first; j < Math.Min(first + Band, i); j++)
                {
                    ref double lower = ref matrix[(i * size) + j], upper = ref matrix[(j * size) + i];
                    (lower, upper) = (swaps ? upper : lower, lower);
                }
            }
        }
    }

    private static void AddBand(double[] a, double[] b, int size, Range rows, int columns, double[] product)
    {
        (int first, int count) = rows.GetOffsetAndLength(size);
        const int Stride = Depth + Lanes.Widest;
        var buffer = new AlignedBuffer((Band + Panel) * Stride);
        Span<double> band = buffer.Slice(0, Band * Stride), panel = buffer.Slice(Band * Stride, Panel * Stride);
        for (int start = 0; start < size; start += Depth)
        {
            int length = Math.Min(Depth, size - start), padded = Lanes.Pad(length);
            Pack(a.AsSpan((first * size) + start), count, band);
            for (int column = 0; column < columns; column += Panel)
            {
                int width = Math.Min(Panel, columns - column);
                Pack(b.AsSpan((column * size) + start), width, panel);
                var tile = new Tile(panel, padded, width, Stride);
                for (int i = 0; i < count; i++)
                {
                    Span<double> sums = product.AsSpan(((first + i) * size) + column, width);
                    TileKernels.Best.AddTransposed(tile, band.Slice(i * Stride, padded), sums);
                }
            }

            void Pack(ReadOnlySpan<double> source, int pieces, Span<double> destination)
            {
                for (int piece = 0; piece < pieces; piece++)
                {
                    Span<double> packed = destination.Slice(piece * Stride, padded);
                    TileKernels.Best.Pack(source.Slice(piece * size, length), 0, 1, packed);
                }
            }
        }
    }
}
