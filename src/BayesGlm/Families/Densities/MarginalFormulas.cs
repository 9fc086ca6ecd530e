using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// A row's marginal log-likelihood and its derivatives in u, the prior mean on its shape's scale, and t, the log of the
/// prior precision.
/// </summary>
/// <param name="Value">The log-likelihood, less that of the plain family with the response as its mean.</param>
/// <param name="U">Its slope in u.</param>
/// <param name="T">Its slope in t.</param>
/// <param name="UU">Minus its second derivative in u.</param>
/// <param name="UT">Minus its mixed derivative.</param>
/// <param name="TT">Minus its second derivative in t.</param>
/// <param name="Fisher">
/// A positive stand-in for <paramref name="UU"/>, which at infinite precision is the family's information.
/// </param>
internal readonly record struct MarginalJet<TLanes>(
    TLanes Value, TLanes U, TLanes T, TLanes UU, TLanes UT, TLanes TT, TLanes Fisher);

/// <summary>
/// A family mixed over its conjugate prior. A row comes as its total and weight, or for a binomial as its successes and
/// failures.
/// </summary>
internal interface IMarginalFormula
{
    MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T>;
}

/// <summary>
/// Poisson counts with a gamma prior whose shape is the precision: the negative binomial, from which the others are
/// built.
/// </summary>
[SkipLocalsInit]
internal readonly struct NegativeBinomialFormula : IMarginalFormula
{
    /// <summary>Below this mean a count of 0 is as good as certain.</summary>
    private const double Vanishing = 1e-250;

    /// <summary>
    /// It leaves out the terms that depend only on the count and the size, which <see cref="RiseOfCounts{T}"/> adds.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T> => Divergences(total, weight * LaneMath.Exp(u), precision);

    /// <summary>In the log of the mean and the log of the size.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static MarginalJet<T> Of<T>(T count, T mean, T size)
        where T : struct, ILanes<T>
    {
        MarginalJet<T> row = Divergences(count, mean, size);
        Jet<T> rise = Stirling.Rise(T.Select(IsCertain(count, mean), 1, size), count);
        return new(
            row.Value + rise.Value,
            row.U,
            row.T + rise.Slope,
            row.UU,
            row.UT,
            row.TT - rise.SecondDerivative,
            row.Fisher);
    }

    /// <summary>The same where the size is proportional to the mean, so that u moves both.</summary>
    [MethodImpl(Lanes.Inline)]
    public static MarginalJet<T> OfTied<T>(T count, T mean, T size)
        where T : struct, ILanes<T>
    {
        MarginalJet<T> row = Of(count, mean, size);
        T mixed = row.UT + row.TT;
        return new(row.Value, row.U + row.T, row.T, row.UU + row.UT + mixed, mixed, row.TT, row.Fisher);
    }

    [MethodImpl(Lanes.Inline)]
    private static T IsCertain<T>(T count, T mean)
        where T : struct, ILanes<T> => T.Equal(count, 0) & (mean < Vanishing);

    /// <summary>
    /// Stirling's leading terms gather into the divergences of the size and of the count from their posterior values.
    /// Both are second order in the miss, so nothing cancels however large the count or the size.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private static MarginalJet<T> Divergences<T>(T count, T mean, T size)
        where T : struct, ILanes<T>
    {
        T isCertain = IsCertain(count, mean);
        mean = T.Select(isCertain, 0, mean);
        size = T.Select(isCertain, 1, size);
        T inverse = 1 / (size + mean), perCount = 1 / count, sum = size + count;
        T miss = (count - mean) * inverse, share = mean * inverse, growth = sum * inverse;
        T pull = size * miss, information = size * share;
        T ofSize = size * LaneMath.Log1pMinusX(miss, growth);
        T ofPositiveCount = count * LaneMath.Log1pMinusX(-pull * perCount, share * sum * perCount);
        T ofCount = T.Select(T.Equal(count, 0), pull, ofPositiveCount);
        return new(
            Value: ofSize + ofCount,
            U: pull,
            T: ofSize,
            UU: information * growth,
            UT: -pull * share,
            TT: -(ofSize + (pull / sum * pull)),
            Fisher: information);
    }
}

/// <summary>
/// Poisson counts with a gamma prior whose shape is the precision times the rate, or times the expected count.
/// </summary>
internal readonly struct GammaPoissonFormula(bool isPerCount) : IMarginalFormula
{
    [MethodImpl(Lanes.Inline)]
    public MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T>
    {
        T rate = LaneMath.Exp(u), expected = weight * rate;
        return NegativeBinomialFormula.OfTied(total, expected, precision * (isPerCount ? expected : rate));
    }
}

/// <summary>The beta-binomial, as independent negative binomial successes and failures given their sum.</summary>
[SkipLocalsInit]
internal readonly struct BetaBinomialFormula : IMarginalFormula
{
    /// <summary>It leaves out the rise by the trials, which <see cref="RiseOfCounts{T}"/> takes away.</summary>
    [MethodImpl(Lanes.Kernel)]
    public MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(u);
        T p = split.P, q = split.Q, trials = total + weight;
        MarginalJet<T> hits = NegativeBinomialFormula.OfTied(total, trials * p, precision * p);
        MarginalJet<T> misses = NegativeBinomialFormula.OfTied(weight, trials * q, precision * q);
        return new(
            hits.Value + misses.Value,
            (q * hits.U) - (p * misses.U),
            hits.T + misses.T,
            (q * q * hits.UU) + (p * p * misses.UU) + (p * q * (hits.U + misses.U)),
            (q * hits.UT) - (p * misses.UT),
            hits.TT + misses.TT,
            trials * p * q * ((precision + 1) / (precision + trials)));
    }
}

/// <summary>Normal responses with a normal prior: the model of Fay and Herriot.</summary>
internal readonly struct NormalNormalFormula : IMarginalFormula
{
    [MethodImpl(Lanes.Inline)]
    public MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T>
    {
        T own = weight / (weight + precision), rest = precision / (weight + precision), information = weight * rest;
        T residual = (total / weight) - u, score = information * residual, square = score * residual;
        return new(
            -0.5 * (square + LaneMath.Log1p(weight / precision)),
            score,
            0.5 * own * (1 - square),
            information,
            -own * score,
            0.5 * own * (rest + (square * (own - rest))),
            information);
    }
}

/// <summary>
/// Gamma responses with an inverse gamma prior. The density is a negative binomial's at the shape, of size λ + 1.
/// </summary>
internal readonly struct InverseGammaFormula : IMarginalFormula
{
    [MethodImpl(Lanes.Inline)]
    public MarginalJet<T> At<T>(T u, T precision, T total, T weight)
        where T : struct, ILanes<T>
    {
        // As t rises, the log of that size rises by p and the log of that mean falls by q.
        T size = precision + 1, q = 1 / size, p = precision * q;
        MarginalJet<T> row = NegativeBinomialFormula.Of(weight, total * LaneMath.Exp(-u) / p, size);
        return new(
            row.Value,
            -row.U,
            (p * row.T) - (q * row.U),
            row.UU,
            (q * row.UU) - (p * row.UT),
            (q * q * row.UU) + (p * p * row.TT) - (p * q * ((2 * row.UT) + row.U + row.T)),
            weight * (size / (size + weight + 1)));
    }
}
