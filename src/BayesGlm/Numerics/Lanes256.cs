using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>4 doubles, as in AVX2.</summary>
internal readonly struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Count => Vector256<double>.Count;

    [MethodImpl(Lanes.Inline)]
    public static implicit operator Lanes256(double value) => new(Vector256.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator &(Lanes256 left, Lanes256 right) => new(left.lanes & right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator |(Lanes256 left, Lanes256 right) => new(left.lanes | right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator -(Lanes256 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator ~(Lanes256 value) => new(~value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator <(Lanes256 left, Lanes256 right) =>
        new(Vector256.LessThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator >(Lanes256 left, Lanes256 right) =>
        new(Vector256.GreaterThan(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Equal(Lanes256 left, Lanes256 right) => new(Vector256.Equals(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 whereTrue, Lanes256 whereFalse) =>
        new(Vector256.ConditionalSelect(mask.lanes, whereTrue.lanes, whereFalse.lanes));

    [MethodImpl(Lanes.Inline)]
    public static bool Any(Lanes256 mask) => mask.lanes.ExtractMostSignificantBits() != 0;

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Accumulate(ref Lanes256 sum, Lanes256 left, Lanes256 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Horner(Lanes256 sum, Lanes256 x, double a, double b, double c)
    {
        var lanes = Vector256.MultiplyAddEstimate(sum.lanes, x.lanes, Vector256.Create(a));
        lanes = Vector256.MultiplyAddEstimate(lanes, x.lanes, Vector256.Create(b));
        return new(Vector256.MultiplyAddEstimate(lanes, x.lanes, Vector256.Create(c)));
    }

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 ScaleByPowerOfTwo(Lanes256 value, Lanes256 exponent) =>
        Lanes.ScaleInTwoSteps(value, exponent);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Abs(Lanes256 value) => new(Vector256.Abs(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Sqrt(Lanes256 value) => new(Vector256.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 ShiftIntoExponent(Lanes256 value) => new((value.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 ShiftOutOfExponent(Lanes256 value) => new((value.lanes.AsUInt64() >>> 52).AsDouble());

    [MethodImpl(Lanes.Inline)]
    public static double Sum(Lanes256 value) => Vector128.Sum(value.lanes.GetLower() + value.lanes.GetUpper());

    [MethodImpl(Lanes.Inline)]
    public static unsafe void StoreSums(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, double* sums)
    {
        if (!Avx.IsSupported)
        {
            (sums[0], sums[1], sums[2], sums[3]) = (Sum(a), Sum(b), Sum(c), Sum(d));
            return;
        }

        Vector256<double> first = Avx.UnpackLow(a.lanes, b.lanes) + Avx.UnpackHigh(a.lanes, b.lanes);
        Vector256<double> second = Avx.UnpackLow(c.lanes, d.lanes) + Avx.UnpackHigh(c.lanes, d.lanes);
        (Avx.Permute2x128(first, second, 0x21) + Avx.Blend(first, second, 0b1100)).Store(sums);
    }

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Load(ReadOnlySpan<double> source, int index) =>
        new(Vector256.Create(source.Slice(index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static unsafe Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<double> destination, int index) => lanes.CopyTo(destination.Slice(index, Count));

    [MethodImpl(Lanes.Inline)]
    public unsafe void Store(double* destination) => lanes.Store(destination);
}
