namespace BayesGlm.Families.Densities;

/// <summary>
/// The multinomial logit likelihood. Category 0 is the baseline, and predictor k belongs to category k + 1.
/// </summary>
internal sealed class MultinomialDensity<T>(int categories) : FamilyDensity
    where T : struct, ILanes<T>
{
    private const int WeightRow = 0, ReadRow = 1, PeakRow = 2, RestRow = 3, FirstCategoryRow = 4;

    public override int Predictors => categories - 1;

    public override int ScratchRows => FirstCategoryRow + (3 * categories);

    [MethodImpl(Lanes.Kernel)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        Softmax(block);
        ReadOnlySpan<double> trials = block.Read(block.Responses.Weights, WeightRow);
        Span<double> value = block.Value;
        value.Clear();
        for (int h = 0; h < categories; h++)
        {
            ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[h], ReadRow);
            ReadOnlySpan<double> logP = LogProbability(block, h), p = Probability(block, h), q = Complement(block, h);
            Span<double> score = h > 0 ? block.Score(h - 1) : block.Scratch(PeakRow);
            for (int i = 0; i < value.Length; i += T.Count)
            {
                T count = T.Load(counts, i);
                T.MultiplyAdd(count, T.Load(logP, i), T.Load(value, i)).Store(value, i);
                ((count * T.Load(q, i)) - ((T.Load(trials, i) - count) * T.Load(p, i))).Store(score, i);
            }

            for (int g = 1; g <= h && wanted != Derivatives.Gradient; g++)
            {
                Span<double> other = g == h ? Complement(block, h) : Probability(block, g);
                Span<double> result = block.Curvature(h - 1, g - 1);
                T sign = g == h ? 1 : -1;
                for (int i = 0; i < value.Length; i += T.Count)
                {
                    (sign * T.Load(trials, i) * T.Load(p, i) * T.Load(other, i)).Store(result, i);
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Misfit(RowBlock block)
    {
        Softmax(block);
        ReadOnlySpan<double> weight = block.Read(block.Responses.Weights, WeightRow);
        Span<double> deviance = block.Deviance, pearson = block.Pearson;
        deviance.Clear();
        pearson.Clear();
        for (int h = 0; h < categories; h++)
        {
            ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[h], ReadRow);
            ReadOnlySpan<double> logP = LogProbability(block, h), p = Probability(block, h);
            for (int i = 0; i < deviance.Length; i += T.Count)
            {
                T count = T.Load(counts, i), trials = T.Load(weight, i);
                T expected = trials * T.Load(p, i), residual = count - expected;
                T half = Divergence.OfShare(count, trials - count, expected, T.Load(logP, i));
                (T.Load(deviance, i) + (2 * half)).Store(deviance, i);
                T square = T.Select(T.Equal(residual, 0), 0, residual / expected * residual);
                (T.Load(pearson, i) + square).Store(pearson, i);
            }
        }
    }

    // With Fisher = n (diag p − pp′) and a(m) = Q(m, m) − 2 (Qp)(m), the slope is n p(m) (a(m) − Σ p(k) a(k)).
    [MethodImpl(Lanes.Kernel)]
    public override void InformationSlope(RowBlock block)
    {
        Softmax(block);
        ReadOnlySpan<double> trials = block.Read(block.Responses.Weights, WeightRow);
        for (int i = 0; i < block.Padded; i += T.Count)
        {
            T mean = 0;
            for (int m = 0; m < Predictors; m++)
            {
                T own = T.Load(block.Curvature(m, m), i);
                for (int l = 0; l < Predictors; l++)
                {
                    T form = T.Load(block.Curvature(Math.Max(m, l), Math.Min(m, l)), i);
                    own -= 2 * form * T.Load(Probability(block, l + 1), i);
                }

                own.Store(block.Score(m), i);
                mean += own * T.Load(Probability(block, m + 1), i);
            }

            for (int m = 0; m < Predictors; m++)
            {
                T expected = T.Load(trials, i) * T.Load(Probability(block, m + 1), i);
                (expected * (T.Load(block.Score(m), i) - mean)).Store(block.Score(m), i);
            }
        }
    }

    private static Span<double> LogProbability(RowBlock block, int category) =>
        block.Scratch(FirstCategoryRow + (3 * category));

    public static Span<double> Probability(RowBlock block, int category) =>
        block.Scratch(FirstCategoryRow + (3 * category) + 1);

    public static Span<double> Complement(RowBlock block, int category) =>
        block.Scratch(FirstCategoryRow + (3 * category) + 2);

    /// <summary>
    /// Odds are taken against the likeliest category, and summed without it, so that 1 − p keeps its digits.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void Softmax(RowBlock block)
    {
        Span<double> peak = block.Scratch(PeakRow), rest = block.Scratch(RestRow), ties = block.Scratch(ReadRow);
        FindPeak(block, peak);
        rest.Clear();
        Vectors.Fill(ties, -1);
        for (int h = 0; h < categories; h++)
        {
            Span<double> logP = LogProbability(block, h), p = Probability(block, h);
            for (int i = 0; i < peak.Length; i += T.Count)
            {
                T logOdds = T.Load(logP, i) - T.Load(peak, i);
                T odds = LaneMath.Exp(logOdds), isPeak = T.Equal(logOdds, 0);
                logOdds.Store(logP, i);
                odds.Store(p, i);
                (T.Load(rest, i) + T.Select(isPeak, 0, odds)).Store(rest, i);
                (T.Load(ties, i) + T.Select(isPeak, 1, 0)).Store(ties, i);
            }
        }

        for (int i = 0; i < peak.Length; i += T.Count)
        {
            T others = T.Load(rest, i) + T.Load(ties, i), logSum = LaneMath.Log1p(others), share = 1 / (1 + others);
            for (int h = 0; h < categories; h++)
            {
                T logOdds = T.Load(LogProbability(block, h), i), p = T.Load(Probability(block, h), i) * share;
                (logOdds - logSum).Store(LogProbability(block, h), i);
                p.Store(Probability(block, h), i);
                T.Select(T.Equal(logOdds, 0), others * share, 1 - p).Store(Complement(block, h), i);
            }
        }
    }

    /// <summary>Writes each category's predictor where its log probability will go, and the greatest of them.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void FindPeak(RowBlock block, Span<double> peak)
    {
        Vectors.Fill(peak, double.NegativeInfinity);
        for (int h = 0; h < categories; h++)
        {
            Span<double> predictor = LogProbability(block, h);
            predictor.Clear();
            if (h > 0)
            {
                block.Predictor(h - 1).CopyTo(predictor);
            }

            if (block.Exclusions is { } exclusions)
            {
                Vectors.AddScaled(predictor, 1, block.Read(exclusions[h], ReadRow));
            }

            for (int i = 0; i < peak.Length; i += T.Count)
            {
                T.Max(T.Load(peak, i), T.Load(predictor, i)).Store(peak, i);
            }
        }
    }
}
