namespace BayesGlm.Numerics;

/// <summary>
/// A vector of doubles of some width. A kernel is written once over this and compiled for each width, because
/// <c>Vector&lt;double&gt;</c> stops at 256 bits. A comparison gives a mask, all ones in the lanes where it holds.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator -(T value);

    static abstract T operator <(T left, T right);

    static abstract T operator >(T left, T right);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T operator ~(T value);

    static abstract T Equal(T left, T right);

    static abstract T Select(T mask, T whereTrue, T whereFalse);

    static abstract bool Any(T mask);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>
    /// sum += left × right. In this form the compiler adds in place, where the other costs a copy of the register.
    /// </summary>
    static abstract void Accumulate(ref T sum, T left, T right);

    /// <summary>
    /// Horner's rule thrice: ((sum × x + a) × x + b) × x + c. As one call it spares the compiler's inlining budget.
    /// </summary>
    static abstract T Horner(T sum, T x, double a, double b, double c);

    /// <summary>value × 2^exponent, for a whole exponent within ±2000.</summary>
    static abstract T ScaleByPowerOfTwo(T value, T exponent);

    /// <summary>
    /// The lesser value. A NaN on the right is kept; what one on the left gives depends on the processor.
    /// </summary>
    static abstract T Min(T left, T right);

    /// <summary>
    /// The greater value. A NaN on the right is kept; what one on the left gives depends on the processor.
    /// </summary>
    static abstract T Max(T left, T right);

    static abstract T Abs(T value);

    static abstract T Sqrt(T value);

    /// <summary>Shifts each lane's bits up by the width of the significand.</summary>
    static abstract T ShiftIntoExponent(T value);

    /// <summary>Shifts each lane's bits down by the width of the significand.</summary>
    static abstract T ShiftOutOfExponent(T value);

    static abstract double Sum(T value);

    /// <summary>Writes the sums of four vectors side by side.</summary>
    [MethodImpl(Lanes.Inline)]
    static virtual unsafe void StoreSums(T a, T b, T c, T d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (T.Sum(a), T.Sum(b), T.Sum(c), T.Sum(d));

    static abstract T Load(ReadOnlySpan<double> source, int index);

    static abstract unsafe T Load(double* source);

    void Store(Span<double> destination, int index);

    unsafe void Store(double* destination);
}
