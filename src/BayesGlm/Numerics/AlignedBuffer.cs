namespace BayesGlm.Numerics;

/// <summary>Work space that starts on a cache line, so that no vector load straddles two.</summary>
internal sealed class AlignedBuffer
{
    private const int LineBytes = 64;

    private readonly double[] array;
    private readonly int start;

    public unsafe AlignedBuffer(int length)
    {
        array = GC.AllocateArray<double>(length + Lanes.Widest, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref array[0]) & (LineBytes - 1)) / sizeof(double);
    }

    /// <summary>The given buffer if it is long enough, or else a new one.</summary>
    [MethodImpl(Lanes.Inline)]
    public static AlignedBuffer AtLeast(int length, AlignedBuffer? buffer) =>
        buffer is not null && buffer.array.Length >= length + Lanes.Widest ? buffer : new(length);

    [MethodImpl(Lanes.Inline)]
    public Span<double> Slice(int from, int length) => array.AsSpan(start + from, length);
}
