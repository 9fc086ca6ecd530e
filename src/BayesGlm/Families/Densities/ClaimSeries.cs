using BayesGlm.Families.Curves;
using MathNet.Numerics;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The series of Dunn and Smyth (2005) over the number of claims behind a positive Tweedie amount y. It gives
/// H = log(y f(y)) when the mean is y itself, which depends only on θ = logit(p − 1) and on
/// v = (2 − p) log y − log φ. The number of claims then expected is m = exp(v) / (2 − p).
/// </summary>
/// <remarks>
/// With a = exp(−θ) the shape of a claim, δ the error of Stirling's formula and D = j log(j / m) − j + m,
/// H = log Σ exp(−δ(j) − δ(ja) − (1 + a) D) − θ/2 − log 2π. Nothing in this cancels as m grows.
/// </remarks>
[SkipLocalsInit]
internal static class ClaimSeries
{
    /// <summary>The rows of the results: H, and its first and second derivatives.</summary>
    public const int Value = 0, V = 1, Theta = 2, VV = 3, VTheta = 4, ThetaTheta = 5, Rows = 6;

    /// <summary>
    /// Up to so many expected claims, the series is summed from its first term, and ends in the table.
    /// </summary>
    private const double FewClaims = 100;

    /// <summary>From so many, times √(p − 1), an expansion in 1/m has as many digits as the sum.</summary>
    private const double CountlessClaims = 2e5;

    private const int TableLength = 256;

    /// <summary>A term below this share of the sum ends it.</summary>
    private const double Negligible = 1e-17;

    public delegate void Kernel(double theta, ReadOnlySpan<double> v, Span<double> results);

    private interface IMethod<T>
        where T : struct, ILanes<T>
    {
        void Evaluate(T v, scoped Span<double> results);
    }

    /// <summary><see cref="Sum"/> on the widest vectors that the machine has.</summary>
    public static Kernel Best { get; } =
        Lanes.Choose<Kernel>(() => Sum<Lanes512>, () => Sum<Lanes256>, () => Sum<Lanes128>);

    /// <summary>Writes rows as long as the input. An input of −∞ stands for an amount of 0, and gives zeros.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Sum<T>(double theta, ReadOnlySpan<double> v, Span<double> results)
        where T : struct, ILanes<T>
    {
        // Near the power 1 the expansion must also wait until single claims no longer show in the density.
        var power = new TweediePower(theta);
        double logFew = Math.Log(FewClaims) + power.LogToTwo, q = power.FromOne;
        double logCountless = Math.Log(Math.Max(CountlessClaims * Math.Sqrt(q), 3 / q)) + power.LogToTwo;
        int length = v.Length, few = 0, many = 0, countless = 0;
        Span<int> places = stackalloc int[3 * length];
        for (int i = 0; i < length; i++)
        {
            double own = v[i];
            places[few] = places[length + many] = places[(2 * length) + countless] = i;
            few += (own > double.NegativeInfinity) & (own <= logFew) ? 1 : 0;
            many += (own > logFew) & (own <= logCountless) ? 1 : 0;
            countless += own > logCountless ? 1 : 0;
        }

        results[..(Rows * length)].Clear();
        var table = new FromFirstTerm<T>(power, stackalloc double[4 * TableLength]);
        Apply<T, FromFirstTerm<T>>(table, places[..few], v, results);
        Apply<T, FromLargestTerm<T>>(new(power), places.Slice(length, many), v, results);
        Apply<T, Expansion<T>>(new(power), places.Slice(2 * length, countless), v, results);
    }

    /// <summary>Gathers the rows that take one method into full vectors.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Apply<T, TMethod>(
        TMethod method, ReadOnlySpan<int> places, ReadOnlySpan<double> v, Span<double> results)
        where T : struct, ILanes<T>
        where TMethod : IMethod<T>, allows ref struct
    {
        Span<double> gathered = stackalloc double[Lanes.Pad(places.Length)], own = stackalloc double[Rows * T.Count];
        for (int i = 0; i < gathered.Length; i++)
        {
            gathered[i] = v[places[Math.Min(i, places.Length - 1)]];
        }

        for (int first = 0; first < places.Length; first += T.Count)
        {
            method.Evaluate(T.Load(gathered, first), own);
            for (int lane = 0; lane < Math.Min(T.Count, places.Length - first); lane++)
            {
                for (int row = 0, place = places[first + lane]; row < Rows; row++, place += v.Length)
                {
                    results[place] = own[(row * T.Count) + lane];
                }
            }
        }
    }

    /// <summary>D for a number of claims.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static T Fall<T>(T claims, T expected)
        where T : struct, ILanes<T> =>
        -claims * LaneMath.Log1pMinusX((expected - claims) / claims, expected / claims);

    [MethodImpl(Lanes.Inline)]
    private static T Floor<T>(T x)
        where T : struct, ILanes<T> => x - 0.5 + Lanes.Rounder - Lanes.Rounder;

    /// <summary>What a term owes to Stirling's errors: its log, and two derivatives in θ.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static Jet<T> Errors<T>(T claims, double shape)
        where T : struct, ILanes<T>
    {
        Jet<T> ofSum = Error(claims * shape);
        return new(-ofSum.Value - Error(claims).Value, ofSum.Slope, -ofSum.Slope - ofSum.SecondDerivative);
    }

    /// <summary>Kept out of line, where it would use up its callers' budget for inlining.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static Jet<T> Error<T>(T x)
        where T : struct, ILanes<T> => Stirling.Error(x);

    /// <summary>All lanes take each number of claims together, so its gamma functions come from a table.</summary>
    private ref struct FromFirstTerm<T>(TweediePower power, Span<double> table) : IMethod<T>
        where T : struct, ILanes<T>
    {
        private readonly Span<double> table = table;
        private int filled;

        [MethodImpl(Lanes.Kernel)]
        public void Evaluate(T v, scoped Span<double> results)
        {
            T logClaims = v - power.LogToTwo, expected = LaneMath.Exp(logClaims), centre = T.Max(1, Floor(expected));
            T least = T.Min(FallAt(centre, logClaims, expected), FallAt(centre + 1, logClaims, expected));
            T rest = expected - least, shape = power.Shape;
            Moments<T> sums = default;
            for (int k = 0; k < TableLength; k++)
            {
                if (k == filled)
                {
                    Extend();
                }

                T claims = k + 1.0, fall = T.MultiplyAdd(claims, table[k] - logClaims, rest);
                T term = LaneMath.Exp(T.MultiplyAdd(fall, -1 - shape, table[TableLength + k]));
                T slope = T.MultiplyAdd(fall, shape, table[(2 * TableLength) + k]);
                sums.Add(term, claims - centre, slope, T.MultiplyAdd(fall, -shape, table[(3 * TableLength) + k]));
                if (!T.Any((term > sums.Total * Negligible) | (claims < expected + 1)))
                {
                    break;
                }
            }

            Moments<T>.Finish(sums, power, expected, centre, least, 1, results);
        }

        /// <summary>D, where m may have underflowed.</summary>
        [MethodImpl(Lanes.Kernel)]
        private static T FallAt(T claims, T logClaims, T expected) =>
            T.MultiplyAdd(claims, LaneMath.Log(claims) - 1 - logClaims, expected);

        [MethodImpl(Lanes.Kernel)]
        private void Extend()
        {
            T claims = T.Load([1, 2, 3, 4, 5, 6, 7, 8], 0) + filled;
            Jet<T> errors = Errors(claims, power.Shape);
            (LaneMath.Log(claims) - 1).Store(table, filled);
            errors.Value.Store(table, TableLength + filled);
            errors.Slope.Store(table, (2 * TableLength) + filled);
            errors.SecondDerivative.Store(table, (3 * TableLength) + filled);
            filled += T.Count;
        }
    }

    /// <summary>
    /// Each lane goes outwards from its own largest term. The terms change smoothly over half their spread, so one in
    /// each such stride stands for them all.
    /// </summary>
    private readonly struct FromLargestTerm<T>(TweediePower power) : IMethod<T>
        where T : struct, ILanes<T>
    {
        /// <summary>A stride is at least a quarter of the spread, so this reaches past any term that counts.</summary>
        private const int MostStrides = 64;

        [MethodImpl(Lanes.Kernel)]
        public void Evaluate(T v, scoped Span<double> results)
        {
            T expected = LaneMath.Exp(v) / power.ToTwo, centre = Floor(expected), shape = power.Shape;
            T least = T.Min(Fall(centre, expected), Fall(centre + 1, expected));
            T stride = T.Max(1, Floor(T.Sqrt(expected * power.FromOne) * 0.5));
            Moments<T> sums = default;
            for (int side = 1; side >= -1; side -= 2)
            {
                for (int k = side > 0 ? 0 : 1; k < MostStrides; k++)
                {
                    T claims = T.Max(1, T.MultiplyAdd(stride, side * k, centre)), fall = Fall(claims, expected) - least;
                    Jet<T> errors = Errors(claims, power.Shape);
                    T term = LaneMath.Exp(T.MultiplyAdd(fall, -1 - shape, errors.Value));
                    T slope = T.MultiplyAdd(fall, shape, errors.Slope);
                    sums.Add(term, claims - centre, slope, T.MultiplyAdd(fall, -shape, errors.SecondDerivative));
                    if (k > 0 && !T.Any(term > sums.Total * Negligible))
                    {
                        break;
                    }
                }
            }

            Moments<T>.Finish(sums, power, expected, centre, least, stride, results);
        }
    }

    /// <summary>
    /// Laplace's method for the sum, to within 1/m². With q = p − 1 and x = ma it is ½(v − log 2π) − δ(x) + (qG −
    /// 1/12)/m, which at the power 2 is the gamma density.
    /// </summary>
    private readonly struct Expansion<T>(TweediePower power) : IMethod<T>
        where T : struct, ILanes<T>
    {
        /// <summary>
        /// G is a small correction, so differences over this step in log x give enough of its derivatives.
        /// </summary>
        private const double Step = 1e-3;

        [MethodImpl(Lanes.Kernel)]
        public void Evaluate(T v, scoped Span<double> results)
        {
            (double q, double r, double w) = (power.FromOne, power.ToTwo, power.Slope);
            T x = LaneMath.Exp(v) / q, perClaim = r / (x * q);
            Jet<T> error = Error(x);
            T g = G(error), above = G(Error(x * Math.Exp(Step))), below = G(Error(x * Math.Exp(-Step)));
            T g1 = (above - below) / (2 * Step), g2 = (above - g - g + below) / (Step * Step);
            T b = (q * g) - (1.0 / 12), b1 = w * (g - g1), b2 = (r - q) * b1 - (w * r * (g1 - g2));
            T first = error.Slope, second = first + error.SecondDerivative, inTheta = b1 - (q * b);
            Write(Value, (0.5 * v) - Constants.LogSqrt2Pi - error.Value, b, perClaim, results);
            Write(V, 0.5 - first, (q * g1) - b, perClaim, results);
            Write(Theta, r * first, inTheta, perClaim, results);
            Write(VV, -second, (q * (g2 - g1 - g1)) + b, perClaim, results);
            Write(VTheta, r * second, (w * (g1 - g2)) - (q * q * g1) - inTheta, perClaim, results);
            Write(ThetaTheta, (-r * r * second) - (w * first), b2 - (q * (b1 + inTheta)) - (w * b), perClaim, results);
        }

        [MethodImpl(Lanes.Kernel)]
        private static T G(Jet<T> error) =>
            (0.5 * ((error.Slope * (error.Slope - 1)) - error.SecondDerivative)) - (1.0 / 24);

        [MethodImpl(Lanes.Kernel)]
        private static void Write(int row, T leading, T correction, T perClaim, Span<double> results) =>
            T.MultiplyAdd(correction, perClaim, leading).Store(results, row * T.Count);
    }

    /// <summary>
    /// Sums over the terms. As weights they are the law of the number of claims given the amount, and the derivatives
    /// of H are means and covariances under it. Counts and falls are measured from the largest term's.
    /// </summary>
    private struct Moments<T>
        where T : struct, ILanes<T>
    {
        public T Total;
        private T counts, slopes, squaredCounts, products, seconds;

        [MethodImpl(Lanes.Kernel)]
        public static void Finish(
            Moments<T> sums, TweediePower power, T expected, T centre, T least, T stride, Span<double> results)
        {
            T share = 1 / sums.Total, count = sums.counts * share, slope = sums.slopes * share;
            T shape = power.Shape, scale = shape + 1, excess = count + (centre - expected);
            T variance = (sums.squaredCounts * share) - (count * count);
            T covariance = (sums.products * share) - (count * slope);
            T constant = (-power.Theta / 2) - (2 * Constants.LogSqrt2Pi);

            // First at a fixed m. At a fixed v, its log also moves with θ, at the speed p − 1.
            T inV = scale * excess, twiceInV = scale * ((scale * variance) - expected), q = power.FromOne;
            T mixed = (scale * covariance) - (shape * excess), inBoth = mixed + (q * twiceInV);
            T twiceInTheta = (sums.seconds * share) - (slope * slope) - (shape * least);
            (LaneMath.Log(sums.Total * stride) - (scale * least) + constant).Store(results, Value * T.Count);
            inV.Store(results, V * T.Count);
            (slope + (shape * least) - 0.5 + excess).Store(results, Theta * T.Count);
            twiceInV.Store(results, VV * T.Count);
            inBoth.Store(results, VTheta * T.Count);
            (twiceInTheta + (q * (mixed + inBoth)) + (power.Slope * inV)).Store(results, ThetaTheta * T.Count);
        }

        /// <summary>Adds a term, given the first and second derivatives of its log in θ.</summary>
        [MethodImpl(Lanes.Inline)]
        public void Add(T term, T count, T slope, T secondDerivative)
        {
            T counted = term * count;
            Total += term;
            counts += counted;
            slopes = T.MultiplyAdd(term, slope, slopes);
            squaredCounts = T.MultiplyAdd(counted, count, squaredCounts);
            products = T.MultiplyAdd(counted, slope, products);
            seconds = T.MultiplyAdd(term, T.MultiplyAdd(slope, slope, secondDerivative), seconds);
        }
    }
}
