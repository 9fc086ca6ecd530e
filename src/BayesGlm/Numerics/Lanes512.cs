using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>8 doubles, as in AVX-512.</summary>
internal readonly struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> lanes = lanes;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(Lanes.Inline)]
    public static implicit operator Lanes512(double value) => new(Vector512.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left.lanes & right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left.lanes | right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator -(Lanes512 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator ~(Lanes512 value) => new(~value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator <(Lanes512 left, Lanes512 right) =>
        new(Vector512.LessThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator >(Lanes512 left, Lanes512 right) =>
        new(Vector512.GreaterThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Equal(Lanes512 left, Lanes512 right) => new(Vector512.Equals(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereTrue, Lanes512 whereFalse) =>
        new(Vector512.ConditionalSelect(mask.lanes, whereTrue.lanes, whereFalse.lanes));

    [MethodImpl(Lanes.Inline)]
    public static bool Any(Lanes512 mask) => mask.lanes.ExtractMostSignificantBits() != 0;

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Accumulate(ref Lanes512 sum, Lanes512 left, Lanes512 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Horner(Lanes512 sum, Lanes512 x, double a, double b, double c)
    {
        var lanes = Vector512.MultiplyAddEstimate(sum.lanes, x.lanes, Vector512.Create(a));
        lanes = Vector512.MultiplyAddEstimate(lanes, x.lanes, Vector512.Create(b));
        return new(Vector512.MultiplyAddEstimate(lanes, x.lanes, Vector512.Create(c)));
    }

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 ScaleByPowerOfTwo(Lanes512 value, Lanes512 exponent) =>
        Avx512F.IsSupported ? new(Avx512F.Scale(value.lanes, exponent.lanes)) : Lanes.ScaleInTwoSteps(value, exponent);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 ShiftIntoExponent(Lanes512 value) => new((value.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 ShiftOutOfExponent(Lanes512 value) => new((value.lanes.AsUInt64() >>> 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Load(ReadOnlySpan<double> source, int index) =>
        new(Vector512.Create(source.Slice(index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static unsafe Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<double> destination, int index) => lanes.CopyTo(destination.Slice(index, Count));

    [MethodImpl(Lanes.Inline)]
    public unsafe void Store(double* destination) => lanes.Store(destination);
}
