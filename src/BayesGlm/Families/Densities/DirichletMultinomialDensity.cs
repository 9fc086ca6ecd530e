using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The multinomial mixed over a Dirichlet prior, as independent negative binomial counts given their sum. The log of
/// the prior precision follows the multinomial's own predictors, and is the same in every row.
/// </summary>
internal sealed class DirichletMultinomialDensity<T>(int categories) : RowDensity
    where T : struct, ILanes<T>
{
    private readonly MultinomialDensity<T> plain = new(categories);

    public override int Predictors => categories;

    public override int ScratchRows => CountRow + 1;

    private int LogPrecision => categories - 1;

    private int ScoreSumRow => plain.ScratchRows;

    private int CurvatureSumRow => ScoreSumRow + 1;

    private int MixedSumRow => ScoreSumRow + 2;

    private int TrialsRow => ScoreSumRow + 3;

    private int CountRow => ScoreSumRow + 4;

    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        plain.Softmax(block);
        double precision = Math.Exp(block.Predictor(LogPrecision)[0]);
        ReadOnlySpan<double> trials = block.Read(block.Responses.Weights, TrialsRow);
        Begin(block, trials, precision);
        for (int category = 0; category < categories; category++)
        {
            AddCategory(block, category, trials, precision);
        }

        // Each predictor reads the terms that the earlier ones still have in their log probabilities.
        for (int k = LogPrecision - 1; k >= 0; k--)
        {
            ToPredictor(block, k, wanted == Derivatives.Observed);
        }

        if (wanted == Derivatives.Fisher)
        {
            WriteInformation(block, trials, precision);
            MarginalDensity.BoundStepInPrecision<T>(block, LogPrecision);
        }
    }

    public override void Misfit(RowBlock block) => plain.Misfit(block);

    private static Span<double> Probability(RowBlock block, int predictor) =>
        MultinomialDensity<T>.Probability(block, predictor + 1);

    private static Span<double> Complement(RowBlock block, int predictor) =>
        MultinomialDensity<T>.Complement(block, predictor + 1);

    [MethodImpl(Lanes.Inline)]
    private static void Add(T term, Span<double> sums, int i) => (T.Load(sums, i) + term).Store(sums, i);

    /// <summary>Writes what conditioning on the trials takes away, and clears the sums over the categories.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Begin(RowBlock block, ReadOnlySpan<double> trials, T precision)
    {
        for (int i = 0; i < trials.Length; i += T.Count)
        {
            Jet<T> all = Stirling.Rise(precision, T.Load(trials, i));
            (-all.Value).Store(block.Value, i);
            (-all.Slope).Store(block.Score(LogPrecision), i);
            all.SecondDerivative.Store(block.Curvature(LogPrecision, LogPrecision), i);
        }

        block.Scratch(ScoreSumRow).Clear();
        block.Scratch(CurvatureSumRow).Clear();
        block.Scratch(MixedSumRow).Clear();
    }

    /// <summary>Adds a category's terms in its own log probability, and leaves them where its predictor's go.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void AddCategory(RowBlock block, int category, ReadOnlySpan<double> trials, T precision)
    {
        ReadOnlySpan<double> counts = block.Read(block.Responses.Totals[category], CountRow);
        int k = category - 1;
        for (int i = 0; i < counts.Length; i += T.Count)
        {
            T p = T.Load(Probability(block, k), i);
            var row = NegativeBinomialFormula.OfTied(T.Load(counts, i), T.Load(trials, i) * p, precision * p);
            Add(row.Value, block.Value, i);
            Add(row.T, block.Score(LogPrecision), i);
            Add(row.TT, block.Curvature(LogPrecision, LogPrecision), i);
            Add(row.U, block.Scratch(ScoreSumRow), i);
            Add(row.UU, block.Scratch(CurvatureSumRow), i);
            Add(row.UT, block.Scratch(MixedSumRow), i);
            if (k >= 0)
            {
                row.U.Store(block.Score(k), i);
                row.UU.Store(block.Curvature(k, k), i);
                row.UT.Store(block.Curvature(LogPrecision, k), i);
            }
        }
    }

    /// <summary>
    /// The slope of log p(h) in predictor k is 1 − p(k) if h is its category, and else −p(k). The curvature of every
    /// log p(h) is diag p − pp′.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void ToPredictor(RowBlock block, int k, bool wantsCurvature)
    {
        for (int i = 0; i < block.Padded; i += T.Count)
        {
            T p = T.Load(Probability(block, k), i), q = T.Load(Complement(block, k), i);
            T score = T.Load(block.Score(k), i), scores = T.Load(block.Scratch(ScoreSumRow), i);
            ((q * score) - (p * (scores - score))).Store(block.Score(k), i);
            if (!wantsCurvature)
            {
                continue;
            }

            T own = T.Load(block.Curvature(k, k), i), all = T.Load(block.Scratch(CurvatureSumRow), i);
            for (int l = 0; l < k; l++)
            {
                T other = T.Load(Probability(block, l), i), ofOther = T.Load(block.Curvature(l, l), i);
                ((p * other * (all - scores)) - (other * own) - (p * ofOther)).Store(block.Curvature(k, l), i);
            }

            ((q * q * own) + (p * p * (all - own)) + (p * q * scores)).Store(block.Curvature(k, k), i);
            T mixed = T.Load(block.Curvature(LogPrecision, k), i), allMixed = T.Load(block.Scratch(MixedSumRow), i);
            ((q * mixed) - (p * (allMixed - mixed))).Store(block.Curvature(LogPrecision, k), i);
        }
    }

    /// <summary>The multinomial's information, over the factor by which the mixing widens the counts.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void WriteInformation(RowBlock block, ReadOnlySpan<double> trials, T precision)
    {
        for (int i = 0; i < trials.Length; i += T.Count)
        {
            T effective = T.Load(trials, i) * ((precision + 1) / (precision + T.Load(trials, i)));
            for (int k = 0; k < LogPrecision; k++)
            {
                T expected = effective * T.Load(Probability(block, k), i);
                (expected * T.Load(Complement(block, k), i)).Store(block.Curvature(k, k), i);
                for (int l = 0; l < k; l++)
                {
                    (-expected * T.Load(Probability(block, l), i)).Store(block.Curvature(k, l), i);
                }
            }
        }
    }
}
