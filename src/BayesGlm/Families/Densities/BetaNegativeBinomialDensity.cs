using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The negative binomial mixed over its conjugate prior. The predictors are the prior mean, the log of the prior
/// precision and, unless the size is given, 1 / √size. In that, an infinite size is an ordinary maximum at 0.
/// </summary>
/// <param name="link">The link, with the variance by which the misfit is measured.</param>
/// <param name="toLogMean">The curves from the first predictor to the log of the mean.</param>
/// <param name="size">The size at a weight of 1; null if it is a parameter.</param>
internal sealed class BetaNegativeBinomialDensity<T>(MeanFunction link, Curve[] toLogMean, double? size) : RowDensity
    where T : struct, ILanes<T>
{
    private const int TotalRow = ChainRule.ScratchRows, WeightRow = TotalRow + 1;
    private const int Mean = 0, LogPrecision = 1, Spread = 2;

    /// <summary>At this 1 / √size the counts are Poisson ones to every digit.</summary>
    private const double LeastSpread = 1e-30;

    /// <summary>Below this mean a count of 0 is as good as certain.</summary>
    private const double Vanishing = 1e-100;

    private readonly FamilyDensity plain = FamilyDensity.Of<T>(link.Variance, link.ToStandardMean);

    public override int Predictors => size is null ? 3 : 2;

    public override int ScratchRows => plain.ScratchRows;

    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        double spread = size is { } given ? 1 / Math.Sqrt(given) : block.Predictor(Spread)[0];
        spread = Math.CopySign(Math.Max(Math.Abs(spread), LeastSpread), spread);
        WriteInLogMean(block, ChainRule.Forward(toLogMean, block), spread, wanted == Derivatives.Fisher);
        if (wanted == Derivatives.Fisher)
        {
            MarginalDensity.BoundStepInPrecision<T>(block, LogPrecision);
        }

        if (toLogMean.Length > 0)
        {
            ChainRule.Backward<T>(block, wanted);
        }
    }

    public override void Misfit(RowBlock block) => plain.Misfit(block);

    /// <summary>
    /// With s = 1 / √size, the log size has the slope −2 / s and the second derivative 2 / s². The squared scores stand
    /// in for Fisher's curvature. They vanish at s = 0, so they have a floor that keeps a step below ten times s.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private static void WriteInSpread(RowBlock block, int i, in SizedJet<T> row, double spread, bool wantsFisher)
    {
        T slope = -2 / spread, score = slope * row.K;
        T curvature = wantsFisher
            ? T.Max(score * score, T.Abs(score * (0.1 / spread)))
            : -slope * slope * (row.KK + (0.5 * row.K));
        score.Store(block.Score(Spread), i);
        curvature.Store(block.Curvature(Spread, Spread), i);
        (wantsFisher ? 0 : -slope * row.UK).Store(block.Curvature(Spread, Mean), i);
        (wantsFisher ? 0 : -slope * row.TK).Store(block.Curvature(Spread, LogPrecision), i);
    }

    /// <summary>A row of weight w is the sum of w counts, and so has w times the mean and the size.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInLogMean(RowBlock block, ReadOnlySpan<double> u, double spread, bool wantsFisher)
    {
        ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[0], TotalRow);
        ReadOnlySpan<double> weights = block.Read(block.Responses.Weights, WeightRow);
        T precision = Math.Exp(block.Predictor(LogPrecision)[0]);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T count = T.Load(counts, i), weight = T.Load(weights, i), mean = weight * LaneMath.Exp(T.Load(u, i));
            T rowSize = weight / (spread * spread), ratio = precision / weight;
            mean = T.Select(T.Equal(count, 0) & (mean < Vanishing), Vanishing, mean);
            SizedJet<T> row = BetaNegativeBinomialFormula.At(count, mean, rowSize, ratio);
            T inMean = wantsFisher ? BetaNegativeBinomialFormula.Information(mean, rowSize, ratio) : -row.UU;
            row.Value.Store(block.Value, i);
            row.U.Store(block.Score(Mean), i);
            row.T.Store(block.Score(LogPrecision), i);
            inMean.Store(block.Curvature(Mean, Mean), i);
            (-row.UT).Store(block.Curvature(LogPrecision, Mean), i);
            (-row.TT).Store(block.Curvature(LogPrecision, LogPrecision), i);
            if (size is null)
            {
                WriteInSpread(block, i, row, spread, wantsFisher);
            }
        }
    }
}
