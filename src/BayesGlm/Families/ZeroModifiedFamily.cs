using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// What the zero-inflated and the hurdle family share: Poisson or negative binomial counts, and a logit for the zeros.
/// The predictors are the log of the counts' mean, that logit, and any log size.
/// </summary>
internal abstract class ZeroModifiedFamily : DistributionalFamily
{
    /// <param name="kind">The word before the name of the counts' family.</param>
    /// <param name="counts">That family.</param>
    /// <param name="zero">The part for the zeros.</param>
    /// <param name="size">The part for a size that is estimated.</param>
    protected ZeroModifiedFamily(string kind, Family counts, FamilyPart zero, FamilyPart size)
        : base($"{kind} {counts.Name}", VarianceFunction.Quadratic(0, 1, 0), Link.Log)
    {
        if (counts.Definition is not (PoissonFamily { HasUnitDispersion: true } or NegativeBinomialFamily))
        {
            throw GlmException.Of(
                $"A {kind} family needs Family.Poisson() or Family.NegativeBinomial(), not the {counts.Name} family.");
        }

        RequireLink(counts.Link, Link.Log);
        Counts = counts.WithUnknownSize();
        Parts = counts.EstimatesSize ? [zero, size] : [zero];
        SavedName = string.Concat(kind.Where(char.IsLetter));
    }

    public override FamilyPart[] Parts { get; }

    public override string SavedName { get; }

    public override double[] Arguments => [Parts.Length, KnownLogSize];

    public override double? Size => Counts.Size ?? base.Size;

    public override bool IsForCounts => true;

    /// <summary>The count is the mean of a response that the zero part has not made 0.</summary>
    public override string[] Quantities => ["", "count", .. Parts.Select(part => part.Name)];

    protected Family Counts { get; }

    /// <summary>The log of a size that is not estimated.</summary>
    protected double KnownLogSize => Math.Log(Counts.Size ?? double.PositiveInfinity);

    protected static IResponseLaw CountLaw { get; } = new NegativeBinomialFamily(null, estimatesSize: true);

    public override void Check(Link link) => RequireLink(link, Link.Log);

    public override RowTotals Read(Response response, string[] categories, double[]? weights) =>
        response.Totals([response.WholeCounts()], weights);

    public override void Write(SavedWriter writer)
    {
        writer.Object("counts", Counts, counts => FamilyJson.Write(writer, counts));
        writer.Text("zeroFormula", Parts[0].Formula);
        base.Write(writer);
    }

    public override Family Plain(Link link) => Family.Poisson();

    public override double[] Start(PlainFit plain, MeanFunction link)
    {
        double share = ZeroShare(plain), logit = Math.Log(share / (1 - share));
        return Parts.Length == 1 ? [logit] : [logit, plain.LogSize];
    }

    public override HyperDual OnScale(int quantity, ReadOnlySpan<HyperDual> predictors, MeanFunction link) =>
        quantity switch
        {
            0 => LogMean(HyperDual.LogLogistic(-predictors[1]), LogCount(predictors)),
            1 => LogCount(predictors),
            _ => PredictorOf(quantity, predictors),
        };

    protected abstract double ZeroShare(PlainFit plain);

    protected abstract HyperDual LogCount(ReadOnlySpan<HyperDual> predictors);

    protected double LogSize(ReadOnlySpan<double> row) => Parts.Length > 1 ? row[2] : KnownLogSize;

    protected static double LogOfCount(double count, double logMean, double logSize)
    {
        double size = Math.Exp(logSize);
        return CountLaw.LogPeak(count, 1, size) - CountLaw.Fall(count, logMean, 1, size);
    }

    /// <summary>If either factor is surely 0, so is the mean, whatever is known of the other.</summary>
    private static HyperDual LogMean(HyperDual logRest, HyperDual logCount) => (logRest.Value, logCount.Value) switch
    {
        ( < -PartMeans.Far / 2, double.NaN) => logRest,
        (double.NaN, < -PartMeans.Far / 2) => logCount,
        _ => logRest + logCount,
    };

    /// <summary>The terms of the counts, with a way to their log size.</summary>
    protected readonly struct Counted(ZeroModifiedFamily family)
    {
        private readonly double known = family.Parts.Length > 1 ? double.NaN : family.KnownLogSize;

        public CountTerms Terms => new(double.IsInfinity(known));

        [MethodImpl(Lanes.Inline)]
        public T LogSize<T>(T predictor)
            where T : struct, ILanes<T> => double.IsNaN(known) ? predictor : Math.Min(known, CountTerms.FarSize);
    }
}
