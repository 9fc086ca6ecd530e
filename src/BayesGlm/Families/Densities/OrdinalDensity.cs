using System.Runtime.InteropServices;
using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The cumulative link likelihood. With u and v the logits of at most a category and of less, its probability is
/// P(u) Q(v) (1 − exp(v − u)), and no factor of that loses digits. Predictor 0 is η, and predictor j is the threshold
/// between categories j − 1 and j.
/// </summary>
internal sealed class OrdinalDensity<T>(int categories, MeanFunction link) : FamilyDensity
    where T : struct, ILanes<T>
{
    private const int BelowRow = 0, AboveRow = 1, FirstThresholdRow = 2;

    public override int Predictors => categories;

    public override int ScratchRows => FirstThresholdRow + (3 * categories);

    [MethodImpl(Lanes.Hot)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        WriteLogits(block);
        block.Value.Clear();
        for (int j = 1; j < categories; j++)
        {
            WriteThreshold(block, j);
            if (j > 1)
            {
                AddCategoryBelow(block, j, CommonGap(block, j));
            }
        }

        ToPredictors(block, wanted);
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Misfit(RowBlock block)
    {
        WriteLogits(block);
        ReadOnlySpan<double> weights = block.Read(block.Responses.Weights, AboveRow);
        Span<double> deviance = block.Deviance, pearson = block.Pearson;
        deviance.Clear();
        pearson.Clear();
        for (int h = 0; h < categories; h++)
        {
            ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[h], BelowRow);
            for (int i = 0; i < deviance.Length; i += T.Count)
            {
                T upper = h < categories - 1 ? T.Load(Logits(block, h + 1), i) : Curve.InfinityStandIn;
                T lower = h > 0 ? T.Load(Logits(block, h), i) : -Curve.InfinityStandIn;
                T logP = LogProbability(upper, lower), count = T.Load(counts, i);
                T expected = T.Load(weights, i) * LaneMath.Exp(logP), residual = count - expected;
                (T.Load(deviance, i) - ((count > 0) & (2 * count * logP))).Store(deviance, i);
                (T.Load(pearson, i) + ((expected > 0) & (residual / expected * residual))).Store(pearson, i);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static T LogProbability(T upper, T lower) =>
        new Logistic<T>(upper).LogP + new Logistic<T>(lower).LogQ - LaneMath.Log1p(Closeness(upper - lower));

    /// <summary>The slope of log(1 − exp(−gap)). It is NaN for thresholds that are out of order.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T Closeness(T gap) => T.Select(gap > 0, 1 / LaneMath.Expm1(T.Min(gap, 700)), double.NaN);

    /// <summary>That and the log of 1 more, in the rows that have a count.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static (T Closeness, T Log) ClosenessOf(T count, T gap)
    {
        T closeness = (count > 0) & Closeness(gap);
        return (closeness, LaneMath.Log1p(closeness));
    }

    private static Span<double> Logits(RowBlock block, int j) => block.Scratch(FirstThresholdRow + (3 * j));

    private static Span<double> Slopes(RowBlock block, int j) => block.Scratch(FirstThresholdRow + (3 * j) + 1);

    private static Span<double> Bends(RowBlock block, int j) => block.Scratch(FirstThresholdRow + (3 * j) + 2);

    /// <summary>The terms of a binomial split at one threshold, between the categories on its two sides.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void WriteThreshold(RowBlock block, int j)
    {
        ReadOnlySpan<double> below = block.Read(block.Responses.Totals[j - 1], BelowRow);
        ReadOnlySpan<double> above = block.Read(block.Responses.Totals[j], AboveRow), logits = Logits(block, j);
        Span<double> value = block.Value, score = block.Score(j), curvature = block.Curvature(j, j);
        BinomialFormula binomial = default;
        for (int i = 0; i < value.Length; i += T.Count)
        {
            T logit = T.Load(logits, i);
            RowJet<T> row = binomial.At(logit, binomial.Exponential(logit), T.Load(below, i), T.Load(above, i));
            (T.Load(value, i) + row.Value).Store(value, i);
            row.Score.Store(score, i);
            row.Observed.Store(curvature, i);
        }
    }

    /// <summary>Adds what keeps a threshold above the one before it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void AddCategoryBelow(RowBlock block, int j, double? commonGap)
    {
        (T common, T commonLog) = ClosenessOf(1, commonGap ?? 1);
        ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[j - 1], BelowRow);
        ReadOnlySpan<double> upper = Logits(block, j), lower = Logits(block, j - 1);
        Span<double> value = block.Value, ofUpper = block.Score(j), ofLower = block.Score(j - 1);
        Span<double> inUpper = block.Curvature(j, j), inLower = block.Curvature(j - 1, j - 1);
        Span<double> mixed = block.Curvature(j, j - 1);
        for (int i = 0; i < value.Length; i += T.Count)
        {
            T count = T.Load(counts, i), closeness = (count > 0) & common, log = (count > 0) & commonLog;
            if (commonGap is null)
            {
                (closeness, log) = ClosenessOf(count, T.Load(upper, i) - T.Load(lower, i));
            }

            T push = count * closeness, stiffness = push * (1 + closeness);
            (T.Load(value, i) - (count * log)).Store(value, i);
            (T.Load(ofUpper, i) + push).Store(ofUpper, i);
            (T.Load(ofLower, i) - push).Store(ofLower, i);
            (T.Load(inUpper, i) + stiffness).Store(inUpper, i);
            (T.Load(inLower, i) + stiffness).Store(inLower, i);
            (-stiffness).Store(mixed, i);
        }
    }

    /// <summary>The gap between two logits if all rows share it, as under the logit link; otherwise null.</summary>
    [MethodImpl(Lanes.Hot)]
    private double? CommonGap(RowBlock block, int j)
    {
        ReadOnlySpan<double> upper = block.Predictor(j)[..block.Count], lower = block.Predictor(j - 1)[..block.Count];
        static bool IsLevel(ReadOnlySpan<double> values) =>
            !values.IsEmpty && MemoryMarshal.AsBytes(values[1..]).SequenceEqual(MemoryMarshal.AsBytes(values[..^1]));
        return link.ToStandardMean is [] && IsLevel(upper) && IsLevel(lower) ? upper[0] - lower[0] : null;
    }

    [MethodImpl(Lanes.Hot)]
    private void WriteLogits(RowBlock block)
    {
        for (int j = 1; j < categories; j++)
        {
            Span<double> logits = Logits(block, j);
            TensorPrimitives.Subtract(block.Predictor(j), block.Predictor(0), logits);
            if (link.ToStandardMean is not [])
            {
                Curve.Compose(link.ToStandardMean, logits, logits, Slopes(block, j), Bends(block, j));
            }
        }
    }

    /// <summary>Takes the terms from the logits to the thresholds, and to η, which moves against them all.</summary>
    [MethodImpl(Lanes.Hot)]
    private void ToPredictors(RowBlock block, Derivatives wanted)
    {
        block.Score(0).Clear();
        for (int j = 1; j < categories; j++)
        {
            if (link.ToStandardMean is not [])
            {
                ThroughLink(block, j);
            }

            Vectors.AddScaled(block.Score(0), -1, block.Score(j));
        }

        block.Curvature(0, 0).Clear();
        for (int j = 1; j < categories && wanted != Derivatives.Gradient; j++)
        {
            Span<double> withMean = block.Curvature(j, 0);
            withMean.Clear();
            for (int other = Math.Max(j - 1, 1); other <= Math.Min(j + 1, categories - 1); other++)
            {
                Vectors.AddScaled(withMean, -1, block.Curvature(Math.Max(j, other), Math.Min(j, other)));
            }

            Vectors.AddScaled(block.Curvature(0, 0), -1, withMean);
            for (int other = 1; other < j - 1; other++)
            {
                block.Curvature(j, other).Clear();
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void ThroughLink(RowBlock block, int j)
    {
        Span<double> slopes = Slopes(block, j), bends = Bends(block, j);
        Span<double> scores = block.Score(j), curvatures = block.Curvature(j, j);
        for (int i = 0; i < slopes.Length; i += T.Count)
        {
            T slope = T.Load(slopes, i), score = T.Load(scores, i);
            (score * slope).Store(scores, i);
            ((T.Load(curvatures, i) * slope * slope) - (score * T.Load(bends, i))).Store(curvatures, i);
        }

        if (j > 1)
        {
            Span<double> mixed = block.Curvature(j, j - 1);
            TileKernels.Best.MultiplyEach(mixed, slopes, mixed);
            TileKernels.Best.MultiplyEach(mixed, Slopes(block, j - 1), mixed);
        }
    }
}
