using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The Tweedie likelihood in the mean, log φ and, unless the power is known, θ = logit(p − 1). A log density is its
/// value at a mean equal to the response, which is a series, less a fall in closed form.
/// </summary>
/// <param name="knownTheta">Null if θ is the third predictor, which is then the same in all rows.</param>
/// <param name="link">The way to the log of the mean.</param>
[SkipLocalsInit]
internal sealed class TweedieDensity<T>(double? knownTheta, MeanFunction link) : FamilyDensity
    where T : struct, ILanes<T>
{
    /// <summary>
    /// An estimate may not go nearer to 1 than about 10⁻⁶, where rounding in the amounts would begin to decide it.
    /// </summary>
    private const double LeastTheta = -14;

    private readonly PartsDensity<Fall, T> falls = new(new(knownTheta), knownTheta is null ? 2 : 1, link);

    public override int Predictors => falls.Predictors;

    public override int ScratchRows => falls.ScratchRows;

    /// <summary>That of one response, with all its constants.</summary>
    public static double LogDensity(double response, double logMean, double logDispersion, double theta)
    {
        Span<double> series = stackalloc double[ClaimSeries.Rows];
        double log = response > 0 ? Math.Log(response) : 0;
        double v = response > 0 ? (Special.Logistic(-theta) * log) - logDispersion : double.NegativeInfinity;
        ClaimSeries.Sum<T>(theta, [v], series);
        T value = new Fall(theta).At<T>(response, logMean, logDispersion, 0, false).Value;
        return series[ClaimSeries.Value] - log + (T.Sum(value) / T.Count);
    }

    [MethodImpl(Lanes.Hot)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        falls.Evaluate(block, wanted);
        Span<double> logs = stackalloc double[block.Padded], series = stackalloc double[ClaimSeries.Rows * logs.Length];
        ReadOnlySpan<double> weights = SumSeries(block, logs, series);
        AddInDispersion(block, weights, series);
        if (knownTheta is null)
        {
            AddInPower(block, weights, logs, series);
        }

        if (wanted == Derivatives.Fisher)
        {
            StandIn(block, weights);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Misfit(RowBlock block)
    {
        falls.Misfit(block);
        Span<double> logs = stackalloc double[block.Padded], series = stackalloc double[ClaimSeries.Rows * logs.Length];
        ReadOnlySpan<double> weights = SumSeries(block, logs, series);
        for (int i = 0; i < logs.Length; i += T.Count)
        {
            Add(block.Deviance, i, -2 * T.Load(weights, i) * T.Load(series, (ClaimSeries.Value * logs.Length) + i));
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Add(Span<double> row, int i, T value) => (T.Load(row, i) + value).Store(row, i);

    [MethodImpl(Lanes.Kernel)]
    private static void AddInDispersion(RowBlock block, ReadOnlySpan<double> weights, ReadOnlySpan<double> series)
    {
        Span<double> value = block.Value, score = block.Score(1), curvature = block.Curvature(1, 1);
        for (int i = 0, length = value.Length; i < length; i += T.Count)
        {
            T weight = T.Load(weights, i);
            Add(value, i, weight * T.Load(series, (ClaimSeries.Value * length) + i));
            Add(score, i, -weight * T.Load(series, (ClaimSeries.V * length) + i));
            Add(curvature, i, -weight * T.Load(series, (ClaimSeries.VV * length) + i));
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void AddInPower(
        RowBlock block, ReadOnlySpan<double> weights, ReadOnlySpan<double> logs, ReadOnlySpan<double> series)
    {
        var power = new TweediePower(block.Predictor(2)[0]);
        Span<double> score = block.Score(2), mixed = block.Curvature(2, 1), curvature = block.Curvature(2, 2);
        for (int i = 0, length = logs.Length; i < length; i += T.Count)
        {
            // The series' argument v moves with θ at this speed.
            T weight = T.Load(weights, i), speed = T.Load(logs, i) * -power.Slope;
            T throughV = speed * T.Load(series, (ClaimSeries.V * length) + i);
            T direct = T.Load(series, (ClaimSeries.VTheta * length) + i);
            T inBoth = direct + (speed * T.Load(series, (ClaimSeries.VV * length) + i));
            T twice = T.Load(series, (ClaimSeries.ThetaTheta * length) + i) + (speed * (direct + inBoth));
            Add(score, i, weight * (T.Load(series, (ClaimSeries.Theta * length) + i) + throughV));
            Add(mixed, i, weight * inBoth);
            Add(curvature, i, -weight * (twice + (throughV * (power.ToTwo - power.FromOne))));
        }

        if (power.Theta < LeastTheta)
        {
            block.Value.Fill(double.NaN);
        }
    }

    /// <summary>Fisher's information in φ and p has no closed form, but the scores' products estimate it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void StandIn(RowBlock block, ReadOnlySpan<double> weights)
    {
        for (int k = 1; k < block.Predictors; k++)
        {
            for (int l = 1; l <= k; l++)
            {
                Span<double> left = block.Score(k), right = block.Score(l), curvature = block.Curvature(k, l);
                for (int i = 0; i < left.Length; i += T.Count)
                {
                    T weight = T.Load(weights, i);
                    ((weight > 0) & (T.Load(left, i) / weight * T.Load(right, i))).Store(curvature, i);
                }
            }
        }
    }

    /// <summary>
    /// Writes the logs of the positive amounts, with 0 for the rest, and their series. Gives the weights.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private ReadOnlySpan<double> SumSeries(RowBlock block, Span<double> logs, Span<double> series)
    {
        double theta = knownTheta ?? block.Predictor(2)[0], toTwo = Special.Logistic(-theta);
        ReadOnlySpan<double> totals = block.Read(block.Responses.Totals[0], 0), logDispersions = block.Predictor(1);
        ReadOnlySpan<double> weights = block.Read(block.Responses.Weights, 1);
        Span<double> v = block.Scratch(2);
        for (int i = 0; i < logs.Length; i += T.Count)
        {
            T total = T.Load(totals, i), isPositive = total > 0;
            T log = isPositive & LaneMath.Log(total / T.Load(weights, i));
            log.Store(logs, i);
            T.Select(isPositive, (log * toTwo) - T.Load(logDispersions, i), double.NegativeInfinity).Store(v, i);
        }

        ClaimSeries.Sum<T>(theta, v, series);
        return weights;
    }

    /// <summary>
    /// Minus half the scaled deviance. With q = p − 1, r = 2 − p and z = log(μ / y), that of a positive amount is
    /// −(yʳ/φ)(E(rz)/r + E(−qz)/q), where E(x) = eˣ − 1 − x. That of a zero is −μʳ/(φr), the expected claims.
    /// </summary>
    private readonly struct Fall(double? knownTheta) : IPartsFormula
    {
        /// <summary>Here the power is 2 to the last digit, and 1/r is still far from overflow.</summary>
        private const double FarTheta = 100;

        [MethodImpl(Lanes.Kernel)]
        public PartTerms<TLanes> At<TLanes>(TLanes y, TLanes u, TLanes a, TLanes b, bool wantsStandIn)
            where TLanes : struct, ILanes<TLanes>
        {
            (TLanes q, TLanes r) = Distances(b);
            u = TLanes.Max(-Curve.InfinityStandIn, u);
            TLanes isZero = TLanes.Equal(y, 0), log = TLanes.Select(isZero, u, Log(y)), z = u - log, w = q * r;
            TLanes scale = LaneMath.Exp((r * log) - a), speed = -w * log;
            (TLanes g, TLanes inZ, TLanes twiceInZ, TLanes inTheta, TLanes twiceInTheta) = Shape(z, q, r, isZero);
            TLanes fall = scale * g, pull = scale * inZ, tilt = scale * ((speed * g) + inTheta);
            return new()
            {
                Value = -fall,
                U = -pull,
                A = fall,
                B = -tilt,
                UU = wantsStandIn ? LaneMath.Exp((r * u) - a) : scale * twiceInZ,
                AU = wantsStandIn ? 0 : -pull,
                AA = fall,
                BU = wantsStandIn ? 0 : -w * u * pull,
                BA = -tilt,
                BB = ((speed + r - q) * tilt) + (scale * ((speed * inTheta) + twiceInTheta)),
            };
        }

        public TLanes Constant<TLanes>(TLanes y)
            where TLanes : struct, ILanes<TLanes> => (y > 0) & -Log(y);

        public (TLanes Mean, TLanes Variance) Moments<TLanes>(TLanes u, TLanes a, TLanes b)
            where TLanes : struct, ILanes<TLanes> => (LaneMath.Exp(u), LaneMath.Exp(a + u + (Distances(b).Q * u)));

        /// <summary>The factor on yʳ/φ, with its derivatives in z, and w and w² times those in p.</summary>
        [MethodImpl(Lanes.Kernel)]
        private static (TLanes, TLanes, TLanes, TLanes, TLanes) Shape<TLanes>(
            TLanes z, TLanes q, TLanes r, TLanes isZero)
            where TLanes : struct, ILanes<TLanes>
        {
            // A zero has z = 0 and the factor 1/r, which is what the first term tends to as y falls to 0.
            TLanes ofZero = isZero & 1;
            (TLanes e1, Jet<TLanes> first) = Term(r * z, r, ofZero);
            (TLanes e2, Jet<TLanes> second) = Term(-q * z, q, 0);
            return (
                first.Value + second.Value,
                e1 - e2 + ofZero,
                TLanes.Select(isZero, r, (r * (e1 + 1)) + (q * (e2 + 1))),
                (r * second.Slope) - (q * first.Slope),
                (q * q * first.SecondDerivative) + (r * r * second.SecondDerivative));
        }

        /// <summary>eˣ − 1 at x = sz; and f = (E(x) + extra)/s, with sf′ and s²f″ in s.</summary>
        [MethodImpl(Lanes.Kernel)]
        private static (TLanes Growth, Jet<TLanes> Term) Term<TLanes>(TLanes x, TLanes s, TLanes extra)
            where TLanes : struct, ILanes<TLanes>
        {
            TLanes excess = LaneMath.Expm1MinusX(x), growth = excess + x, inverse = 1 / s;
            TLanes slope = (x * growth) - excess - extra, second = (x * x * (growth + 1)) - slope - slope;
            return (growth, new((excess + extra) * inverse, slope * inverse, second * inverse));
        }

        [MethodImpl(Lanes.Kernel)]
        private static TLanes Log<TLanes>(TLanes y)
            where TLanes : struct, ILanes<TLanes> => LaneMath.Log(y);

        [MethodImpl(Lanes.Kernel)]
        private (TLanes Q, TLanes R) Distances<TLanes>(TLanes b)
            where TLanes : struct, ILanes<TLanes>
        {
            TLanes shape = LaneMath.Exp(-TLanes.Min(FarTheta, knownTheta is { } known ? known : b));
            TLanes q = 1 / (shape + 1);
            return (q, shape * q);
        }
    }
}
