using BayesGlm.Families.Curves;

namespace BayesGlm.Families;

/// <summary>
/// A logit for whether a count is 0, and for the others a distribution that is cut off there (Mullahy, 1986). As the
/// mean and the size of a negative binomial vanish together, that becomes Fisher's logarithmic series.
/// </summary>
internal sealed class HurdleFamily(Family counts, string zeroFormula, string? sizeFormula = null)
    : ZeroModifiedFamily("hurdle", counts, new("zero", zeroFormula) { IsProbability = true }, SizeOf(sizeFormula)),
        IPartsLaw
{
    private const double Far = CountTerms.FarSize;

    public override bool IsConcave => Counts.IsCanonical;

    public override FamilyDefinition? WithDispersionFormula(string formula) => Counts.EstimatesSize
        ? new HurdleFamily(Counts, Parts[0].Formula, formula) { DispersionFormula = formula }
        : null;

    public override Family? Without(FamilyPart part, Link link, Family smaller) =>
        part != Parts[0] ? Family.Hurdle(Family.Poisson()) : null;

    public override FamilyDensity Density<T>(MeanFunction link) =>
        new PartsDensity<Terms, T>(new(new(this)), Parts.Length, link);

    public double LogDensity(double response, ReadOnlySpan<double> row)
    {
        (HyperDual logMean, HyperDual logSize) = Near(row[0], LogSize(row));
        return response == 0
            ? HyperDual.LogLogistic(row[1]).Value
            : (HyperDual.LogLogistic(-row[1]) - HyperDual.LogComplement(Clusters(logMean, logSize))).Value
                + LogOfCount(response, logMean.Value, logSize.Value);
    }

    public double VarianceAt(ReadOnlySpan<double> row) => new Terms(new(this)).VarianceAt(row);

    public double Draw(RandomStream random, ReadOnlySpan<double> row)
    {
        (HyperDual logMean, HyperDual logSize) = Near(row[0], LogSize(row));
        return double.IsNaN(row[1]) ? double.NaN
            : random.Uniform() < Special.Logistic(row[1]) ? 0
            : DrawPositive(random, logMean.Value, logSize.Value);
    }

    public TailAreas AtMost(double value, ReadOnlySpan<double> row)
    {
        (HyperDual logMean, HyperDual logSize) = Near(row[0], LogSize(row));
        double above = NegativeBinomialFamily.AtMost(value, Math.Exp(logMean.Value), Math.Exp(logSize.Value)).Upper;
        double share = value < 1 ? 1 : Math.Min(above / -Special.Expm1(-Clusters(logMean, logSize).Value), 1);
        double zero = Special.Logistic(row[1]), rest = Special.Logistic(-row[1]);
        return value < 0 ? new(0, 1) : new(zero + (rest * (1 - share)), rest * share);
    }

    protected override double ZeroShare(PlainFit plain) => Math.Clamp(plain.Zeros, 0.01, 0.99);

    protected override HyperDual LogCount(ReadOnlySpan<HyperDual> predictors)
    {
        (HyperDual logMean, HyperDual logSize) = Near(predictors[0], Parts.Length > 1 ? predictors[2] : KnownLogSize);
        return logMean - HyperDual.LogComplement(Clusters(logMean, logSize));
    }

    private static FamilyPart SizeOf(string? formula) => FamilyPart.Size(formula) with
    {
        AtLowerEnd = "the counts above 0 follow the logarithmic series, whose tail is longer than any size gives",
    };

    /// <summary>A log mean and a log size with the same distribution above 0, at which nothing underflows.</summary>
    private static (HyperDual LogMean, HyperDual LogSize) Near(HyperDual logMean, HyperDual logSize)
    {
        (logMean, logSize) = logSize.Value < -Far ? (logMean - logSize - Far, -Far)
            : logSize.Value > Far ? (logMean, Far)
            : (logMean, logSize);
        double least = Math.Min(logSize.Value, 0) - Far;
        return (logMean.Value < least ? least : logMean, logSize);
    }

    /// <summary>
    /// Minus the log probability of 0. A count is the sum of a Poisson number of clusters with this mean.
    /// </summary>
    private static HyperDual Clusters(HyperDual logMean, HyperDual logSize) =>
        HyperDual.Exp(logSize + HyperDual.Log(-HyperDual.LogLogistic(logSize - logMean)));

    /// <summary>
    /// Where zeros would mostly be drawn, the first cluster is made sure of, and each has Kemp's (1981) law.
    /// </summary>
    private static double DrawPositive(RandomStream random, double logMean, double logSize)
    {
        double clusters = Clusters(logMean, logSize).Value, count = 0;
        while (!(clusters < 1) && count == 0)
        {
            count = CountLaw.Draw(random, logMean, 1, Math.Exp(logSize));
        }

        if (clusters < 1)
        {
            double untilFirst = -Special.Log1p(random.Uniform() * Special.Expm1(-clusters));
            for (double left = 1 + random.Poisson(Math.Max(clusters - untilFirst, 0)); left > 0; left--)
            {
                double logRatio = HyperDual.LogComplement(random.Uniform() * clusters / Math.Exp(logSize)).Value;
                count += Math.Floor(1 + (Math.Log(1 - random.Uniform()) / logRatio));
            }
        }

        return count;
    }

    private readonly struct Terms(Counted counts) : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            T isPositive = y > 0;
            (u, b) = Near(T.Select(isPositive, u, 0), counts.LogSize(b));
            MarginalJet<T> count = counts.Terms.At(y, u, b), none = counts.Terms.AtZero(u, b);
            var zero = new Logistic<T>(a);

            // The odds of a 0 among the counts, before they are cut off.
            T odds = 1 / LaneMath.Expm1(T.Min(-none.Value, 700)), square = odds * (1 + odds);
            T inSize = count.T + (odds * none.T);
            T ofMean = count.UU + (odds * none.UU) - (square * none.U * none.U);
            T mixed = count.UT + (odds * none.UT) - (square * none.U * none.T);
            T ofSize = count.TT + (odds * none.TT) - (square * none.T * none.T);
            return new()
            {
                Value = T.Select(isPositive, zero.LogQ + count.Value + LaneMath.Log1p(odds), zero.LogP),
                U = isPositive & (count.U + (odds * none.U)),
                A = T.Select(isPositive, -zero.P, zero.Q),
                B = isPositive & inSize,
                UU = isPositive & (wantsStandIn ? T.Abs(ofMean) : ofMean),
                AA = zero.P * zero.Q,
                BU = wantsStandIn ? 0 : isPositive & mixed,
                BB = isPositive & (wantsStandIn ? CountTerms.StandIn(inSize, ofSize) : ofSize),
            };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => CountTerms.Peak(y);

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T>
        {
            (u, b) = Near(u, counts.LogSize(b));
            T mean = new Logistic<T>(a).Q * CountTerms.Mean(u) / -LaneMath.Expm1(counts.Terms.AtZero(u, b).Value);
            return (mean, mean * (counts.Terms.SquareOverMean(u, b) - mean));
        }

        [MethodImpl(Lanes.Inline)]
        private static (T LogMean, T LogSize) Near<T>(T logMean, T logSize)
            where T : struct, ILanes<T>
        {
            T near = T.Max(logSize, -Far);
            return (T.Max(logMean + (near - logSize), T.Min(near, 0) - Far), near);
        }
    }
}
