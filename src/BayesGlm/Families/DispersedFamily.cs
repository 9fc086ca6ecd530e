namespace BayesGlm.Families;

/// <summary>A normal, gamma or negative binomial family whose spread has a formula, on the log scale.</summary>
internal sealed class DispersedFamily : DistributionalFamily, IPartsLaw
{
    private readonly FamilyDefinition plain;
    private readonly FamilyPart spread;

    /// <param name="plain">The family with one spread for all rows.</param>
    /// <param name="spread">What its formula models.</param>
    public DispersedFamily(FamilyDefinition plain, FamilyPart spread)
        : base(plain.Name, plain.Variance, plain.DefaultLink) =>
        (this.plain, this.spread, Parts, DispersionFormula) = (plain, spread, [spread], spread.Formula);

    public override FamilyPart[] Parts { get; }

    public override Link CanonicalLink => plain.CanonicalLink;

    public override bool IsForCounts => plain.IsForCounts;

    public override bool IsForAmounts => plain.IsForAmounts;

    public override FamilyDefinition? WithDispersionFormula(string formula) => plain.WithDispersionFormula(formula);

    public override RowTotals Read(Response response, string[] categories, double[]? weights) => IsForCounts
        ? response.Totals([response.WholeCounts()], weights)
        : plain.Read(response, categories, weights);

    public override void Write(Text.Json.SavedWriter writer)
    {
        plain.Write(writer);
        base.Write(writer);
    }

    public override Family Plain(Link link) => IsForCounts ? Family.Poisson(link) : Family.Of(plain, link);

    public override Family? Without(FamilyPart part, Link link, Family smaller) =>
        IsForCounts ? Family.Poisson(link) : null;

    public override double[] Start(PlainFit fit, MeanFunction link) =>
        [IsForCounts ? fit.LogSize : Math.Log(fit.Dispersion) / spread.DispersionPower];

    public override FamilyDensity Density<T>(MeanFunction link) => Variance.Shape switch
    {
        VarianceShape.Normal => new PartsDensity<NormalTerms, T>(default, 1, link),
        VarianceShape.Gamma => new PartsDensity<GammaTerms, T>(default, 1, link),
        _ => new PartsDensity<NegativeBinomialTerms, T>(default, 1, link),
    };

    public double LogDensity(double response, ReadOnlySpan<double> row)
    {
        (double precision, double size) = SpreadAt(row[1]);
        return plain.Law!.LogPeak(response, precision, size) - plain.Law.Fall(response, row[0], precision, size);
    }

    public double VarianceAt(ReadOnlySpan<double> row) => Variance.Shape switch
    {
        VarianceShape.Normal => default(NormalTerms).VarianceAt(row),
        VarianceShape.Gamma => default(GammaTerms).VarianceAt(row),
        _ => default(NegativeBinomialTerms).VarianceAt(row),
    };

    public double Draw(RandomStream random, ReadOnlySpan<double> row)
    {
        (double precision, double size) = SpreadAt(row[1]);
        return plain.Law!.Draw(random, row[0], precision, size);
    }

    public TailAreas AtMost(double value, ReadOnlySpan<double> row)
    {
        (double precision, double size) = SpreadAt(row[1]);
        double mean = Variance.Shape == VarianceShape.Normal ? row[0] : Math.Exp(row[0]);
        return IsForCounts
            ? NegativeBinomialFamily.AtMost(value, mean, size)
            : new ResponseDistribution(plain, 1, isEstimated: false, Name).AtMost(value, mean, precision);
    }

    private (double Precision, double Size) SpreadAt(double predictor) =>
        IsForCounts ? (1, Math.Exp(predictor)) : (Math.Exp(-spread.DispersionPower * predictor), double.NaN);

    /// <summary>In the mean and log σ.</summary>
    private readonly struct NormalTerms : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            T perSigma = LaneMath.Exp(-a), z = (y - u) * perSigma, square = z * z;
            return new()
            {
                Value = -a - (0.5 * square),
                U = z * perSigma,
                A = square - 1,
                UU = perSigma * perSigma,
                AU = wantsStandIn ? 0 : 2 * z * perSigma,
                AA = wantsStandIn ? 2 : 2 * square,
            };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => -MathNet.Numerics.Constants.LogSqrt2Pi;

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T> => (u, LaneMath.Exp(2 * a));
    }

    /// <summary>In the logs of the mean and the shape.</summary>
    private readonly struct GammaTerms : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            T shape = LaneMath.Exp(a), ratio = y * LaneMath.Exp(-u), miss = ratio - 1;
            T fall = -shape * LaneMath.Log1pMinusX(miss, ratio);
            (T error, T slope, T second) = Stirling.Error(shape);
            return new()
            {
                Value = (0.5 * a) - fall - error,
                U = shape * miss,
                A = 0.5 - fall - slope,
                UU = wantsStandIn ? shape : shape * ratio,
                AU = wantsStandIn ? 0 : -shape * miss,
                AA = second + (wantsStandIn ? 0.5 : fall + slope),
            };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => -LaneMath.Log(y) - MathNet.Numerics.Constants.LogSqrt2Pi;

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T> => (LaneMath.Exp(u), LaneMath.Exp((2 * u) - a));
    }

    /// <summary>In the logs of the mean and the size.</summary>
    private readonly struct NegativeBinomialTerms : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            MarginalJet<T> row = new CountTerms(isPoisson: false).At(y, u, a);
            return new()
            {
                Value = row.Value,
                U = row.U,
                A = row.T,
                UU = wantsStandIn ? row.Fisher : row.UU,
                AU = wantsStandIn ? 0 : row.UT,
                AA = wantsStandIn ? CountTerms.StandIn(row.T, row.TT) : row.TT,
            };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => CountTerms.Peak(y);

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T>
        {
            T mean = CountTerms.Mean(u);
            return (mean, mean * (1 + (mean / CountTerms.Size(a))));
        }
    }
}
