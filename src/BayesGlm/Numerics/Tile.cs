using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>
/// A small matrix stored by columns, each <paramref name="stride"/> after the last, whose rows fill whole vectors.
/// </summary>
internal readonly ref struct Tile(ReadOnlySpan<double> values, int rows, int columns, int stride)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public int Stride { get; } = stride;

    public ReadOnlySpan<double> Column(int index) => Values.Slice(index * Stride, Rows);

    /// <summary>Writes the matrix by rows that are so far apart, and leaves what lies between them.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe void CopyByRows(Span<double> rows, int width)
    {
        fixed (double* tile = Values, target = rows[..(Rows * width)])
        {
            nint j = 0, stride = Stride, count = Rows;
            for (; Avx.IsSupported && j + 4 <= Columns; j += 4)
            {
                double* a = tile + (j * stride), b = a + stride, c = b + stride, d = c + stride, row = target + j;
                for (nint i = 0; i < count; i += 2, row += 2 * width)
                {
                    Vector256<double> even = Vector256.Create(Vector128.Load(a + i), Vector128.Load(c + i));
                    Vector256<double> odd = Vector256.Create(Vector128.Load(b + i), Vector128.Load(d + i));
                    Avx.UnpackLow(even, odd).Store(row);
                    Avx.UnpackHigh(even, odd).Store(row + width);
                }
            }

            for (; j < Columns; j++)
            {
                double* column = tile + (j * stride), row = target + j;
                for (nint i = 0; i < count; i += 2, row += 2 * width)
                {
                    (row[0], row[width]) = (column[i], column[i + 1]);
                }
            }
        }
    }
}
