using System.Runtime.Intrinsics;

namespace BayesGlm.Numerics;

/// <summary>2 doubles, as in SSE or Arm.</summary>
internal readonly struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Count => Vector128<double>.Count;

    [MethodImpl(Lanes.Inline)]
    public static implicit operator Lanes128(double value) => new(Vector128.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator &(Lanes128 left, Lanes128 right) => new(left.lanes & right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator |(Lanes128 left, Lanes128 right) => new(left.lanes | right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator -(Lanes128 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator ~(Lanes128 value) => new(~value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator <(Lanes128 left, Lanes128 right) =>
        new(Vector128.LessThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator >(Lanes128 left, Lanes128 right) =>
        new(Vector128.GreaterThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Equal(Lanes128 left, Lanes128 right) => new(Vector128.Equals(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whereTrue, Lanes128 whereFalse) =>
        new(Vector128.ConditionalSelect(mask.lanes, whereTrue.lanes, whereFalse.lanes));

    [MethodImpl(Lanes.Inline)]
    public static bool Any(Lanes128 mask) => mask.lanes.ExtractMostSignificantBits() != 0;

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Accumulate(ref Lanes128 sum, Lanes128 left, Lanes128 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector128.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Horner(Lanes128 sum, Lanes128 x, double a, double b, double c)
    {
        var lanes = Vector128.MultiplyAddEstimate(sum.lanes, x.lanes, Vector128.Create(a));
        lanes = Vector128.MultiplyAddEstimate(lanes, x.lanes, Vector128.Create(b));
        return new(Vector128.MultiplyAddEstimate(lanes, x.lanes, Vector128.Create(c)));
    }

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 ScaleByPowerOfTwo(Lanes128 value, Lanes128 exponent) =>
        Lanes.ScaleInTwoSteps(value, exponent);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Abs(Lanes128 value) => new(Vector128.Abs(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Sqrt(Lanes128 value) => new(Vector128.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 ShiftIntoExponent(Lanes128 value) => new((value.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 ShiftOutOfExponent(Lanes128 value) => new((value.lanes.AsUInt64() >>> 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static double Sum(Lanes128 value) => Vector128.Sum(value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Load(ReadOnlySpan<double> source, int index) =>
        new(Vector128.Create(source.Slice(index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static unsafe Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<double> destination, int index) => lanes.CopyTo(destination.Slice(index, Count));

    [MethodImpl(Lanes.Inline)]
    public unsafe void Store(double* destination) => lanes.Store(destination);
}
