using BayesGlm.Families.Curves;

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
    Multinomial,
    NegativeBinomial,
}

/// <summary>
/// Makes marginal likelihoods. Their predictors are the prior mean, the log of the prior precision and, if it is free,
/// the γ of Whittemore's link. The last two are the same in every row.
/// </summary>
internal static class MarginalDensity
{
    /// <summary>
    /// A rounded corner lies this share below γ, so that the true link gives a row that rests on it a mean of 0.
    /// </summary>
    public const double CornerMargin = 1e-8;

    /// <summary>
    /// A rounding above 0 is the width of odds over which the corner of Whittemore's link is rounded off.
    /// </summary>
    public static RowDensity Of(MeanFunction link, Mixture mixture, bool freesGamma = false, double rounding = 0) =>
        Lanes.Choose(
            () => Of<Lanes512>(link, mixture, freesGamma, rounding),
            () => Of<Lanes256>(link, mixture, freesGamma, rounding),
            () => Of<Lanes128>(link, mixture, freesGamma, rounding));

    /// <summary>The Dirichlet-multinomial.</summary>
    public static RowDensity OfCategories(int count) => Lanes.Choose<RowDensity>(
        () => new DirichletMultinomialDensity<Lanes512>(count),
        () => new DirichletMultinomialDensity<Lanes256>(count),
        () => new DirichletMultinomialDensity<Lanes128>(count));

    /// <summary>The beta-negative-binomial. Without a size, that is a parameter.</summary>
    public static RowDensity OfSize(MeanFunction link, double? size, double rounding)
    {
        Curve[] curves = rounding > 0
            ? [Curve.Of(RoundedCorner(link.Link.Gamma, rounding)), .. FromLogit(link)]
            : CurveRoutes.ToMean(link.Link, link.Variance, MeanScale.Log);
        return Lanes.Choose<RowDensity>(
            () => new BetaNegativeBinomialDensity<Lanes512>(link, curves, size),
            () => new BetaNegativeBinomialDensity<Lanes256>(link, curves, size),
            () => new BetaNegativeBinomialDensity<Lanes128>(link, curves, size));
    }

    public static RowDensity Of<T>(MeanFunction link, Mixture mixture, bool freesGamma, double rounding = 0)
        where T : struct, ILanes<T>
    {
        return mixture switch
        {
            Mixture.Binomial => With(default(BetaBinomialFormula), new RiseOfCounts<T>(sign: -1)),
            Mixture.PoissonByExpectedCount => With(default(NegativeBinomialFormula), new RiseOfCounts<T>()),
            Mixture.Normal => With(default(NormalNormalFormula)),
            Mixture.Gamma => With(default(InverseGammaFormula)),
            Mixture.PoissonByExposure => With(new GammaPoissonFormula(isPerCount: false)),
            Mixture.PoissonAllAlike => With(new GammaPoissonFormula(isPerCount: true)),
            _ => throw new ArgumentOutOfRangeException(nameof(mixture), mixture, "It has a density of its own."),
        };

        RowDensity With<TFormula>(TFormula formula, RiseOfCounts<T>? rise = null)
            where TFormula : struct, IMarginalFormula =>
                new MarginalDensity<TFormula, T>(formula, rise, link, freesGamma, rounding);
    }

    public static RoundedWhittemoreCurve RoundedCorner(double gamma, double rounding) =>
        new(gamma * (1 - CornerMargin), rounding);

    /// <summary>From the log odds that Whittemore's curve gives to the scale of a family's mean.</summary>
    public static Curve[] FromLogit(MeanFunction link) => CurveRoutes.Convert(MeanScale.Logit, link.Variance.Scale);

    /// <summary>
    /// The likelihood levels off in the log precision, so what stands in for Fisher's curvature keeps a step in it
    /// below 1.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static void BoundStepInPrecision<T>(RowBlock block, int logPrecision)
        where T : struct, ILanes<T>
    {
        Span<double> scores = block.Score(logPrecision), curvatures = block.Curvature(logPrecision, logPrecision);
        for (int i = 0; i < scores.Length; i += T.Count)
        {
            T.Max(T.Abs(T.Load(scores, i)), T.Abs(T.Load(curvatures, i))).Store(curvatures, i);
        }

        for (int k = 0; k < logPrecision; k++)
        {
            block.Curvature(logPrecision, k).Clear();
        }
    }
}

/// <summary>
/// The link's curves take η to u, and the formula, with any rise that it leaves out, takes u and the precision to the
/// row terms.
/// </summary>
internal sealed class MarginalDensity<TFormula, T>(
    TFormula formula, RiseOfCounts<T>? rise, MeanFunction link, bool freesGamma, double rounding) : RowDensity
    where TFormula : struct, IMarginalFormula
    where T : struct, ILanes<T>
{
    private const int TotalRow = ChainRule.ScratchRows, WeightRow = TotalRow + 1;
    private const int Mean = 0, LogPrecision = 1, Gamma = 2;

    /// <summary>The family without the mixing, which measures the misfit.</summary>
    private readonly FamilyDensity plain = FamilyDensity.Of<T>(link.Variance, link.ToStandardMean);

    public override int Predictors => freesGamma ? 3 : 2;

    public override int ScratchRows => plain.ScratchRows;

    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        double gamma = freesGamma ? block.Predictor(Gamma)[0] : link.Link.Gamma;
        Curve[] curves = freesGamma || rounding > 0
            ? [Whittemore(gamma), .. MarginalDensity.FromLogit(link)]
            : link.ToStandardMean;
        ReadOnlySpan<double> u = ChainRule.Forward(curves, block);
        ReadOnlySpan<double> totals = block.Read(block.Responses.Totals[0], TotalRow);
        double precision = Math.Exp(block.Predictor(LogPrecision)[0]);
        WriteInMean(block, u, totals, precision, wanted == Derivatives.Fisher);
        Span<double> scores = block.Score(LogPrecision), curvatures = block.Curvature(LogPrecision, LogPrecision);
        rise?.Add(precision, RisingCounts(block, totals), block.Value, scores, curvatures);
        if (wanted == Derivatives.Fisher)
        {
            MarginalDensity.BoundStepInPrecision<T>(block, LogPrecision);
        }

        if (freesGamma)
        {
            WriteInGamma(block, u, wanted == Derivatives.Fisher);
        }

        if (curves.Length > 0)
        {
            ChainRule.Backward<T>(block, wanted);
        }
    }

    public override void Misfit(RowBlock block) => plain.Misfit(block);

    private Curve Whittemore(double gamma) => rounding > 0
        ? new Curve.Kernel<RoundedWhittemoreCurve, T>(MarginalDensity.RoundedCorner(gamma, rounding))
        : new Curve.Kernel<WhittemoreCurve, T>(new(gamma));

    /// <summary>A binomial's trials, or else the totals.</summary>
    private ReadOnlySpan<double> RisingCounts(RowBlock block, ReadOnlySpan<double> totals) =>
        formula is BetaBinomialFormula ? block.Read(block.Responses.Weights, WeightRow) : totals;

    /// <summary>Writes the terms with u in the place of η.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInMean(
        RowBlock block, ReadOnlySpan<double> u, ReadOnlySpan<double> totals, T precision, bool wantsFisher)
    {
        ReadOnlySpan<double> weights = block.Read(block.Responses.FailuresOrWeights, WeightRow);
        Span<double> value = block.Value, byMean = block.Score(Mean), byPrecision = block.Score(LogPrecision);
        Span<double> inMean = block.Curvature(Mean, Mean), mixed = block.Curvature(LogPrecision, Mean);
        Span<double> inPrecision = block.Curvature(LogPrecision, LogPrecision);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            MarginalJet<T> row = formula.At(T.Load(u, i), precision, T.Load(totals, i), T.Load(weights, i));
            row.Value.Store(value, i);
            row.U.Store(byMean, i);
            row.T.Store(byPrecision, i);
            (wantsFisher ? row.Fisher : row.UU).Store(inMean, i);
            row.UT.Store(mixed, i);
            row.TT.Store(inPrecision, i);
        }
    }

    /// <summary>
    /// With u = log(exp η − γ), w = exp(−u) and k = 1: ∂u/∂γ = −w, ∂²u/∂γ² = −kw² and ∂²u/∂η∂γ = kw ∂u/∂η. With the
    /// corner rounded off and q = (rounding × exp(−u) / 2)², the same holds for w = exp(−u) / (1 + q) and k = (1 − q) /
    /// (1 + q).
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInGamma(RowBlock block, ReadOnlySpan<double> u, bool wantsFisher)
    {
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T logOdds = T.Load(u, i), score = T.Load(block.Score(Mean), i);
            T perOdds = T.Select(logOdds > -MeanFunction.InfinityStandIn, LaneMath.Exp(-logOdds), 0);
            T half = perOdds * (rounding / 2), q = half * half;
            T w = perOdds / (1 + q), k = (1 - q) / (1 + q);
            T mixed = w * (T.Load(block.Curvature(Mean, Mean), i) + (wantsFisher ? 0 : k * score));
            (-w * score).Store(block.Score(Gamma), i);
            (-mixed).Store(block.Curvature(Gamma, Mean), i);
            (-w * T.Load(block.Curvature(LogPrecision, Mean), i)).Store(block.Curvature(Gamma, LogPrecision), i);
            (w * mixed).Store(block.Curvature(Gamma, Gamma), i);
        }
    }
}
