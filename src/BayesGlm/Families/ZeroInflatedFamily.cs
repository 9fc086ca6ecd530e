using BayesGlm.Families.Curves;

namespace BayesGlm.Families;

/// <summary>Counts, some of which are replaced by structural zeros (Lambert, 1992).</summary>
internal sealed class ZeroInflatedFamily(Family counts, string zeroFormula, string? sizeFormula = null)
    : ZeroModifiedFamily("zero-inflated", counts, Zero(zeroFormula), FamilyPart.Size(sizeFormula)), IPartsLaw
{
    public override bool IsMixture => true;

    public override FamilyDefinition? WithDispersionFormula(string formula) => Counts.EstimatesSize
        ? new ZeroInflatedFamily(Counts, Parts[0].Formula, formula) { DispersionFormula = formula }
        : null;

    public override Family Without(FamilyPart part, Link link, Family smaller) => part != Parts[0]
        ? Family.ZeroInflated(Family.Poisson())
        : Counts.EstimatesSize ? Counts.WithDispersionFormula(FamilyPart.Constant) : Counts;

    public override FamilyDensity Density<T>(MeanFunction link) =>
        new PartsDensity<Terms, T>(new(new(this)), Parts.Length, link);

    public double LogDensity(double response, ReadOnlySpan<double> row)
    {
        double logZero = HyperDual.LogLogistic(row[1]).Value;
        double ofCount = HyperDual.LogLogistic(-row[1]).Value + LogOfCount(response, row[0], LogSize(row));
        return response > 0 ? ofCount
            : Math.Max(logZero, ofCount) + Special.Log1p(Math.Exp(-Math.Abs(logZero - ofCount)));
    }

    public double VarianceAt(ReadOnlySpan<double> row) => new Terms(new(this)).VarianceAt(row);

    public double Draw(RandomStream random, ReadOnlySpan<double> row) =>
        double.IsNaN(row[1]) ? double.NaN
        : random.Uniform() < Special.Logistic(row[1]) ? 0
        : CountLaw.Draw(random, row[0], 1, Math.Exp(LogSize(row)));

    public TailAreas AtMost(double value, ReadOnlySpan<double> row)
    {
        TailAreas ofCounts = NegativeBinomialFamily.AtMost(value, Math.Exp(row[0]), Math.Exp(LogSize(row)));
        double zero = Special.Logistic(row[1]), rest = Special.Logistic(-row[1]);
        return value < 0 ? new(0, 1) : new(zero + (rest * ofCounts.Lower), rest * ofCounts.Upper);
    }

    /// <summary>The zeros beyond a Poisson's, but well inside the range, where the likelihood is not level.</summary>
    protected override double ZeroShare(PlainFit plain)
    {
        double expected = Math.Exp(-plain.Shares[0]);
        return double.MaxNumber(Math.Min((plain.Zeros - expected) / (1 - expected), 0.9), 0.1);
    }

    protected override HyperDual LogCount(ReadOnlySpan<HyperDual> predictors) => predictors[0];

    private static FamilyPart Zero(string formula) => new("zero", formula)
    {
        IsProbability = true,
        AtLowerEnd = "there are no more zeros than the counts alone explain",
    };

    private readonly struct Terms(Counted counts) : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            MarginalJet<T> count = counts.Terms.At(y, u, counts.LogSize(b));
            var prior = new Logistic<T>(a);

            // The chance that the response is a structural zero, now that it is known.
            T logit = T.Select(y > 0, -Curve.InfinityStandIn, a - count.Value);
            var posterior = new Logistic<T>(logit);
            T counted = posterior.Q, doubt = posterior.P * posterior.Q, spread = prior.P * prior.Q;
            var terms = new PartTerms<T>
            {
                Value = T.Select(logit > 0, prior.LogP - posterior.LogP, prior.LogQ + count.Value - posterior.LogQ),
                U = counted * count.U,
                A = (posterior.P * prior.Q) - (posterior.Q * prior.P),
                B = counted * count.T,
            };
            return wantsStandIn
                ? terms with
                {
                    UU = counted * count.Fisher,
                    AA = T.Max(spread, doubt),
                    BB = counted * CountTerms.StandIn(count.T, count.TT),
                }
                : terms with
                {
                    UU = (counted * count.UU) - (doubt * count.U * count.U),
                    AU = doubt * count.U,
                    AA = spread - doubt,
                    BU = (counted * count.UT) - (doubt * count.U * count.T),
                    BA = doubt * count.T,
                    BB = (counted * count.TT) - (doubt * count.T * count.T),
                };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => CountTerms.Peak(y);

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T>
        {
            T mean = new Logistic<T>(a).Q * CountTerms.Mean(u);
            return (mean, mean * (counts.Terms.SquareOverMean(u, counts.LogSize(b)) - mean));
        }
    }
}
