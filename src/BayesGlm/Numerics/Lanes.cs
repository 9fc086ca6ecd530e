using System.Runtime.Intrinsics;

namespace BayesGlm.Numerics;

/// <summary>What the vector kernels of every width share.</summary>
internal static class Lanes
{
    /// <summary>
    /// The most lanes of any width. Buffers are padded to a multiple, so that no kernel needs a scalar tail.
    /// </summary>
    public const int Widest = 8;

    /// <summary>1.5 × 2⁵². Adding it rounds to a whole number, which then stands in the sum's lowest bits.</summary>
    public const double Rounder = 6755399441055744;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For a kernel's loop: it is compiled in full at once, since unoptimised it would be a hundred times slower.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>
    /// For what runs in every pass: a bootstrap of small data is over before the runtime would optimise it.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The lanes of this processor's vectors.</summary>
    public static int Count { get; } = Choose(() => Lanes512.Count, () => Lanes256.Count, () => Lanes128.Count);

    public static int Pad(int count) => (count + Widest - 1) & -Widest;

    /// <summary>
    /// value × 2^exponent where no instruction does it. Two factors reach the subnormals and infinity, which one
    /// cannot.
    /// </summary>
    [MethodImpl(Inline)]
    public static T ScaleInTwoSteps<T>(T value, T exponent)
        where T : struct, ILanes<T>
    {
        const double Biased = Rounder + 1023;
        T first = T.MultiplyAdd(exponent, 0.5, Biased);
        T second = exponent - (first - Biased) + Biased;
        return value * T.ShiftIntoExponent(first) * T.ShiftIntoExponent(second);
    }

    /// <summary>Creates the one of a kernel's three forms that suits this processor.</summary>
    public static TKernel Choose<TKernel>(Func<TKernel> for512, Func<TKernel> for256, Func<TKernel> for128) =>
        Vector512.IsHardwareAccelerated ? for512() : Vector256.IsHardwareAccelerated ? for256() : for128();
}
