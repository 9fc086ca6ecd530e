namespace BayesGlm.Families.Densities;

/// <summary>One count's negative binomial log probability at many locations and sizes, a vector at a time.</summary>
internal abstract class NegativeBinomialKernel
{
    /// <summary>Within these, no ratio below overflows or loses digits.</summary>
    private const double MostLocation = 200, MostSize = 1e100;

    public static NegativeBinomialKernel Best { get; } = Lanes.Choose<NegativeBinomialKernel>(
        () => new In<Lanes512>(), () => new In<Lanes256>(), () => new In<Lanes128>());

    /// <summary>Returns how many it wrote: it stops before a vector that is not whole, or is extreme.</summary>
    /// <param name="count">The count.</param>
    /// <param name="precision">What multiplies each mean and size.</param>
    /// <param name="locations">The logs of the means.</param>
    /// <param name="sizes">One for each location, or one for all.</param>
    /// <param name="destination">It may be the locations.</param>
    public abstract int Write(
        double count,
        double precision,
        ReadOnlySpan<double> locations,
        ReadOnlySpan<double> sizes,
        Span<double> destination);

    private sealed class In<T> : NegativeBinomialKernel
        where T : struct, ILanes<T>
    {
        [MethodImpl(Lanes.Kernel)]
        public override int Write(
            double count,
            double precision,
            ReadOnlySpan<double> locations,
            ReadOnlySpan<double> sizes,
            Span<double> destination)
        {
            T peak = 0;
            int i = 0;
            for (; i + T.Count <= locations.Length; i += T.Count)
            {
                T location = T.Load(locations, i), size = sizes.Length == 1 ? sizes[0] : T.Load(sizes, i);
                size *= precision;
                if (T.Any(~((T.Abs(location) < MostLocation) & (size < MostSize) & (size > 1 / MostSize))))
                {
                    break;
                }

                if (count > 0 && (i == 0 || sizes.Length > 1))
                {
                    peak = Stirling.Rise<T>(size, count).Value + CountDensity.Peak(count);
                }

                (peak - Fall(count, LaneMath.Exp(location) * precision, size)).Store(destination, i);
            }

            return i;
        }

        /// <summary>The logs' linear parts cancel between the count and the size, so both are left out.</summary>
        [MethodImpl(Lanes.Inline)]
        private static T Fall(double count, T mean, T size)
        {
            if (count == 0)
            {
                return size * LaneMath.Log1p(mean / size);
            }

            T gap = (count - mean) / (mean + size), ratio = (count + size) / (mean + size);
            T ofCount = LaneMath.Log1pMinusX(-gap * size / count, ratio * mean / count);
            return -((count * ofCount) + (size * LaneMath.Log1pMinusX(gap, ratio)));
        }
    }
}
