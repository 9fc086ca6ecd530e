namespace BayesGlm.Families.Densities;

/// <summary>One count's log probability at many locations, a vector at a time.</summary>
internal abstract class CountKernel
{
    public static CountKernel Poisson { get; } = Of<PoissonFormula>();

    public static CountKernel Binomial { get; } = Of<BinomialFormula>();

    /// <summary>
    /// Writes the peak less each fall, and returns how many it wrote: it stops before a vector that is not whole, or
    /// whose result is not finite.
    /// </summary>
    /// <param name="peak">The log probability at the count's own mean.</param>
    /// <param name="count">The count.</param>
    /// <param name="other">What multiplies a Poisson mean, or a binomial's failures.</param>
    /// <param name="locations">The logs of the means, or the logits.</param>
    /// <param name="destination">It may be the locations.</param>
    public abstract int Write(
        double peak, double count, double other, ReadOnlySpan<double> locations, Span<double> destination);

    private static CountKernel Of<TFormula>()
        where TFormula : struct, IRowFormula => Lanes.Choose<CountKernel>(
            () => new In<TFormula, Lanes512>(), () => new In<TFormula, Lanes256>(), () => new In<TFormula, Lanes128>());

    private sealed class In<TFormula, T> : CountKernel
        where TFormula : struct, IRowFormula
        where T : struct, ILanes<T>
    {
        [MethodImpl(Lanes.Kernel)]
        public override int Write(
            double peak, double count, double other, ReadOnlySpan<double> locations, Span<double> destination)
        {
            TFormula formula = default;
            int i = 0;
            for (; i + T.Count <= locations.Length; i += T.Count)
            {
                T location = T.Load(locations, i);
                T fall = formula.HalfDeviance(location, formula.Exponential(location), count, other);
                if (T.Any(~(T.Abs(fall + location) < double.PositiveInfinity)))
                {
                    break;
                }

                (peak - fall).Store(destination, i);
            }

            return i;
        }
    }
}
