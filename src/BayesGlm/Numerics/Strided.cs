namespace BayesGlm.Numerics;

/// <summary>Some vectors of one length, each <paramref name="stride"/> after the last.</summary>
internal readonly ref struct Strided(Span<double> values, int count, int length, int stride)
{
    private readonly Span<double> values = values;

    public int Count { get; } = count;

    public int Length { get; } = length;

    public int Stride { get; } = stride;

    public Span<double> this[int index]
    {
        [MethodImpl(Lanes.Inline)]
        get => values.Slice(index * Stride, Length);
    }

    /// <summary>All that so many vectors span, from one of them on.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> From(int index, int vectors) => values.Slice(index * Stride, ((vectors - 1) * Stride) + Length);
}
