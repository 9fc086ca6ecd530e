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
}
