using System.Runtime.CompilerServices;
using BayesGlm.Families.Curves;
using BayesGlm.Families.Moments;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Families.Densities;

/// <summary>A family with the conjugate prior that its rows' means are drawn from.</summary>
internal enum Mixture
{
    Binomial,
    PoissonByExposure,
    PoissonByExpectedCount,
    PoissonAllAlike,
    Normal,
    Gamma,
}

/// <summary>What a marginal likelihood needs of the rows.</summary>
/// <param name="Mixture">The marginal.</param>
/// <param name="Totals">Precision × response: for counts, the count.</param>
/// <param name="Weights">The known precision; for a binomial, the failures.</param>
/// <param name="Copies">How many units each row stands for; null if it is one each.</param>
internal sealed record MarginalRows(Mixture Mixture, double[] Totals, double[] Weights, double[]? Copies)
{
    /// <summary>The known precision φ: trials, exposure or weight.</summary>
    public double Precision(int row) => Mixture == Mixture.Binomial ? Totals[row] + Weights[row] : Weights[row];
}

/// <summary>Makes marginal likelihoods. Their extras are the log of the prior precision and, if it is free, the γ of Whittemore's link.</summary>
internal static class MarginalTerms
{
    /// <summary>A rounded corner lies this share below γ, so that the true link gives a row that rests on it a mean of 0.</summary>
    public const double CornerMargin = 1e-8;

    /// <summary>The negative binomial with its log size as the extra, up to a constant.</summary>
    public static RowTerms NegativeBinomial(Family family, double[] counts, double[]? copies) =>
        Of(Family.Poisson(family.Link), new(Mixture.PoissonByExpectedCount, counts, Array.ConvertAll(counts, _ => 1.0), copies), freesGamma: false);

    /// <summary>A rounding above 0 is the width of odds over which the corner of Whittemore's link is rounded off.</summary>
    public static RowTerms Of(Family family, MarginalRows rows, bool freesGamma, double rounding = 0) => Lanes.Choose(
        () => Of<Lanes512>(family, rows, freesGamma, rounding),
        () => Of<Lanes256>(family, rows, freesGamma, rounding),
        () => Of<Lanes128>(family, rows, freesGamma, rounding));

    public static RowTerms Of<T>(Family family, MarginalRows rows, bool freesGamma, double rounding = 0)
        where T : struct, ILanes<T>
    {
        return rows.Mixture switch
        {
            Mixture.Binomial => With(default(BetaBinomialFormula)),
            Mixture.PoissonByExpectedCount => With(default(NegativeBinomialFormula)),
            Mixture.Normal => With(default(NormalNormalFormula)),
            Mixture.Gamma => With(default(InverseGammaFormula)),
            _ => With(new GammaPoissonFormula(isPerCount: rows.Mixture == Mixture.PoissonAllAlike)),
        };

        RowTerms With<TFormula>(TFormula formula)
            where TFormula : struct, IMarginalFormula => new MarginalTerms<TFormula, T>(formula, family, rows, freesGamma, rounding);
    }
}

/// <summary>The link's curves take η to u, and the formula takes u and the precision to the row terms.</summary>
internal sealed class MarginalTerms<TFormula, T>(TFormula formula, Family family, MarginalRows rows, bool freesGamma, double rounding) : RowTerms
    where TFormula : struct, IMarginalFormula
    where T : struct, ILanes<T>
{
    private const int TotalRow = 0, WeightRow = 1, CopiesRow = 2, MeanRow = 3, SlopeRow = 4, SecondDerivativeRow = 5;

    public override int Extras => freesGamma ? 2 : 1;

    public override int ScratchRows => 6;

    public override void Evaluate(RowBlock block, Derivatives curvature)
    {
        Curve[] route = freesGamma || rounding > 0
            ? [Whittemore(freesGamma ? block.Predictor(2)[0] : family.Link.Gamma)]
            : family.MeanFunction.ToStandardMean;
        Curve.Compose(route, block.Predictor(0), block.Scratch(MeanRow), block.Scratch(SlopeRow), block.Scratch(SecondDerivativeRow));
        WriteInMean(block, curvature == Derivatives.Fisher);
        if (freesGamma)
        {
            WriteInGamma(block, curvature == Derivatives.Fisher);
        }

        if (route.Length > 0)
        {
            ChangeToPredictor(block, curvature == Derivatives.Fisher);
        }
    }

    private Curve Whittemore(double gamma) => rounding > 0
        ? new Curve.Kernel<RoundedWhittemoreCurve, T>(new(gamma * (1 - MarginalTerms.CornerMargin), rounding))
        : new Curve.Kernel<WhittemoreCurve, T>(new(gamma));

    /// <summary>
    /// With u = log(exp η − γ), w = exp(−u) and k = 1: ∂u/∂γ = −w, ∂²u/∂γ² = −kw² and ∂²u/∂η∂γ = kw ∂u/∂η.
    /// With the corner rounded off and q = (rounding × exp(−u) / 2)², the same holds for w = exp(−u) / (1 + q) and k = (1 − q) / (1 + q).
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInGamma(RowBlock block, bool wantsFisher)
    {
        Span<double> u = block.Scratch(MeanRow), slopes = block.Scratch(SlopeRow);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T mean = T.Load(u, i), perOdds = T.Select(mean > -MeanFunction.InfinityStandIn, LaneMath.Exp(-mean), 0), score = T.Load(block.Score(0), i);
            T half = perOdds * (rounding / 2), q = half * half, w = perOdds / (1 + q), k = (1 - q) / (1 + q);
            T secondDerivative = w * (T.Load(block.Curvature(0, 0), i) + (wantsFisher ? 0 : k * score));
            (-w * score).Store(block.Score(2), i);
            (-secondDerivative * T.Load(slopes, i)).Store(block.Curvature(2, 0), i);
            (-w * T.Load(block.Curvature(1, 0), i)).Store(block.Curvature(2, 1), i);
            (w * secondDerivative).Store(block.Curvature(2, 2), i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void ChangeToPredictor(RowBlock block, bool wantsFisher)
    {
        Span<double> slopes = block.Scratch(SlopeRow), secondDerivatives = block.Scratch(SecondDerivativeRow);
        Span<double> scores = block.Score(0), own = block.Curvature(0, 0), mixed = block.Curvature(1, 0);
        for (int i = 0; i < slopes.Length; i += T.Count)
        {
            T slope = T.Load(slopes, i), score = T.Load(scores, i);
            (score * slope).Store(scores, i);
            ((T.Load(own, i) * slope * slope) - (wantsFisher ? 0 : score * T.Load(secondDerivatives, i))).Store(own, i);
            (T.Load(mixed, i) * slope).Store(mixed, i);
        }
    }

    /// <summary>Writes the terms with u in the place of η.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInMean(RowBlock block, bool wantsFisher)
    {
        ReadOnlySpan<double> totals = block.Read(rows.Totals, TotalRow), weights = block.Read(rows.Weights, WeightRow);
        ReadOnlySpan<double> copies = rows.Copies is null ? [] : block.Read(rows.Copies, CopiesRow), u = block.Scratch(MeanRow);
        Span<double> value = block.Value, byMean = block.Score(0), byPrecision = block.Score(1);
        Span<double> meanBend = block.Curvature(0, 0), mixedBend = block.Curvature(1, 0), precisionBend = block.Curvature(1, 1);
        T precision = Math.Exp(block.Predictor(1)[0]);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            MarginalJet<T> row = formula.At(T.Load(u, i), precision, T.Load(totals, i), T.Load(weights, i));
            T times = copies.IsEmpty ? 1 : T.Load(copies, i);
            (times * row.Value).Store(value, i);
            (times * row.U).Store(byMean, i);
            (times * row.T).Store(byPrecision, i);
            (times * (wantsFisher ? row.Fisher : row.UU)).Store(meanBend, i);
            (wantsFisher ? 0 : times * row.UT).Store(mixedBend, i);

            // The likelihood levels off in t, so the stand-in is one that keeps a step in t below 1.
            (times * (wantsFisher ? T.Max(T.Abs(row.T), T.Abs(row.TT)) : row.TT)).Store(precisionBend, i);
        }
    }
}
