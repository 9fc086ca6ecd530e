using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>A row's quasi-log-likelihood and its derivatives in u, the mean on its shape's scale.</summary>
/// <param name="Value">The quasi-log-likelihood, up to a constant.</param>
/// <param name="Score">Its slope.</param>
/// <param name="Observed">Minus its second derivative.</param>
/// <param name="Fisher">The expected value of that.</param>
/// <param name="FisherSlope">The slope of the expected value.</param>
internal readonly record struct RowJet<T>(T Value, T Score, T Observed, T Fisher, T FisherSlope);

/// <summary>
/// One standard variance shape. A row comes as its total and weight, or for a binomial as its successes and failures.
/// </summary>
internal interface IRowFormula
{
    /// <summary>The exponential of u that the other members take, if they need one.</summary>
    T Exponential<T>(T u)
        where T : struct, ILanes<T>;

    RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>;

    /// <summary>Half the deviance, in a form that does not cancel however large the totals are.</summary>
    T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>;
}

/// <summary>Variance 1, in the mean itself.</summary>
internal readonly struct NormalFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => 0;

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        // A prior's row may have a total and no weight, and then has no response from which to measure.
        T hasResponse = weight > 0, residual = (total / weight) - u;
        T score = T.Select(hasResponse, weight * residual, total - (weight * u));
        return new(T.Select(hasResponse, -0.5 * score * residual, 0.5 * u * (total + score)), score, weight, weight, 0);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        return T.Select(weight > 0, -At(u, exponential, total, weight).Value, 0);
    }
}

/// <summary>Variance μ, in log μ.</summary>
internal readonly struct PoissonFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => LaneMath.Exp(u);

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        T expected = weight * exponential;
        return new((total * u) - expected, total - expected, expected, expected, expected);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        // The ratio to the count spares an exponential, unless it or the mean is too small or large to have its digits.
        T expected = weight * exponential, ratio = expected / total;
        T hasDigits = (T.Min(exponential, T.Min(expected, ratio)) > 1e-300) & (ratio < double.PositiveInfinity);
        return T.Any((total > 0) & ~hasDigits)
            ? Divergence.OfExposed(total, weight, expected, u)
            : T.Select(total > 0, -total * LaneMath.Log1pMinusX(ratio - 1, ratio), expected);
    }
}

/// <summary>Variance μ(1 − μ), in the logit.</summary>
internal readonly struct BinomialFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => Logistic<T>.LesserOdds(u);

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(u, exponential);
        T successes = total, failures = weight, trials = successes + failures, information = trials * split.Variance;

        // Every trial has the log of the greater probability, and those of the less likely kind |u| less.
        return new(
            T.MultiplyAdd(-trials, split.LogSum, T.Select(u < 0, successes, -failures) * u),
            (successes * split.Q) - (failures * split.P),
            information,
            information,
            information * (split.Q - split.P));
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(u, exponential);
        T successes = total, failures = weight, trials = successes + failures;

        // Where every row has only one kind of outcome the saturated likelihood is 0, which saves most of the work.
        return T.Any(successes * failures > 0)
            ? Divergence.OfShare(successes, failures, trials * split.P, split.LogP)
                + Divergence.OfShare(failures, successes, trials * split.Q, split.LogQ)
            : -((successes * split.LogP) + (failures * split.LogQ));
    }
}

/// <summary>Variance μ + μ², in log μ. Its likelihood is the binomial one, with the weight as the failures.</summary>
internal readonly struct GeometricFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => Logistic<T>.LesserOdds(u);

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(u, exponential);
        T fisher = weight * split.P;
        T value = (total * split.LogP) + (weight * split.LogQ);
        return new(value, (total * split.Q) - fisher, (total + weight) * split.P * split.Q, fisher, fisher * split.Q);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        return default(BinomialFormula).HalfDeviance(u, exponential, total, weight);
    }
}

/// <summary>Variance μ², in log μ.</summary>
internal readonly struct GammaFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => LaneMath.Exp(-u);

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        T ratio = total * exponential;
        return new(-ratio - (weight * u), ratio - weight, ratio, weight, 0);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        // A response of 0 has no finite deviance. It gets R's stand-in, which takes the logarithm of 1 in its place.
        T logRatio = LaneMath.Log(total / weight) - u;
        return weight * T.Select(total > 0, LaneMath.Expm1(logRatio) - logRatio, u - 1);
    }
}

/// <summary>Variance 1 + μ², in the mean itself.</summary>
internal readonly struct SecantFormula : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => 0;

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        T precision = 1 / (1 + (u * u)), tilt = 2 * u * precision;
        T score = (total - (weight * u)) * precision, fisher = weight * precision;
        T value = (total * LaneMath.Atan(u)) - (0.5 * weight * LaneMath.Log1p(u * u));
        return new(value, score, fisher + (score * tilt), fisher, -fisher * tilt);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        // atan y − atan μ as one angle, which passes a right angle where 1 + yμ < 0.
        T y = total / weight, cosine = 1 + (y * u);
        T angle = LaneMath.Atan((y - u) / cosine) + T.Select(cosine < 0, T.Select(y < u, -Math.PI, Math.PI), 0);
        return (total * angle) - (0.5 * weight * LaneMath.Log1p((y - u) * (y + u) / (1 + (u * u))));
    }
}

/// <summary>Variance μ to a power other than 0, 1 and 2, in log μ.</summary>
internal readonly struct PowerFormula(double power) : IRowFormula
{
    [MethodImpl(Lanes.Inline)]
    public T Exponential<T>(T u)
        where T : struct, ILanes<T> => LaneMath.Exp((2 - power) * u);

    [MethodImpl(Lanes.Inline)]
    public RowJet<T> At<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        T pull = T.Select(T.Equal(total, 0), 0, total * LaneMath.Exp((1 - power) * u)), fisher = weight * exponential;
        T value = (pull / (1 - power)) - (fisher / (2 - power));
        T observed = ((power - 1) * pull) + ((2 - power) * fisher);
        return new(value, pull - fisher, observed, fisher, (2 - power) * fisher);
    }

    [MethodImpl(Lanes.Inline)]
    public T HalfDeviance<T>(T u, T exponential, T total, T weight)
        where T : struct, ILanes<T>
    {
        T logResponse = LaneMath.Log(total / weight), logRatio = u - logResponse;
        T ofMean = LaneMath.Expm1((2 - power) * logRatio) / (2 - power);
        T ofResponse = LaneMath.Expm1((1 - power) * logRatio) / (1 - power);
        T scale = LaneMath.Exp((2 - power) * T.Select(total > 0, logResponse, u));
        return weight * scale * T.Select(total > 0, ofMean - ofResponse, 1 / (2 - power));
    }
}
