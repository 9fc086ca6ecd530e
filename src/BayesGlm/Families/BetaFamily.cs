using BayesGlm.Families.Curves;

namespace BayesGlm.Families;

/// <summary>
/// Proportions with the beta distribution of shapes μφ and (1 − μ)φ, φ being the precision (Ferrari and Cribari-Neto,
/// 2004).
/// </summary>
internal sealed class BetaFamily(string? precisionFormula = null)
    : DistributionalFamily("beta", VarianceFunction.Quadratic(0, 1, -1), Link.Logit), IPartsLaw
{
    public override FamilyPart[] Parts { get; } =
        [new("precision", precisionFormula ?? FamilyPart.Constant) { DispersionPower = -1 }];

    public override double Dispersion => 1 / (1 + Estimate("precision")) ?? double.NaN;

    public override void Check(Link link) => RequireLink(link, Link.Logit, Link.Probit, Link.CLogLog, Link.Cauchit);

    public override FamilyDefinition WithDispersionFormula(string formula) =>
        new BetaFamily(formula) { DispersionFormula = formula };

    public override RowTotals Read(Response response, string[] categories, double[]? weights)
    {
        const string Rule = "the beta family needs values between 0 and 1, and has no density at those two. "
            + "Move all the values inwards, as to (y * (n - 1) + 0.5) / n for n rows, or use Family.QuasiBinomial.";
        return response.Totals([response.Single(y => y is > 0 and < 1, Rule)], weights);
    }

    public override Family Plain(Link link) => Family.QuasiBinomial(link);

    public override double[] Start(PlainFit plain, MeanFunction link) =>
        [Math.Log(Math.Max((1 / plain.Dispersion) - 1, 0.5))];

    public override FamilyDensity Density<T>(MeanFunction link) => new PartsDensity<Terms, T>(default, 1, link);

    public double LogDensity(double response, ReadOnlySpan<double> row)
    {
        Lanes128 y = response, value = default(Terms).At(y, row[0], row[1], 0, false).Value;
        return Lanes128.Sum(value + default(Terms).Constant(y)) / Lanes128.Count;
    }

    public double VarianceAt(ReadOnlySpan<double> row) => default(Terms).VarianceAt(row);

    /// <summary>The logit is a difference of log gamma variables, which stay finite however small the shapes.</summary>
    public double Draw(RandomStream random, ReadOnlySpan<double> row)
    {
        (double first, double second) = Shapes(row);
        return Special.Logistic(LogGamma(first) - LogGamma(second));

        double LogGamma(double shape) =>
            Math.Log(random.Gamma(shape + 1, shape + 1)) + (Math.Log(1 - random.Uniform()) / shape);
    }

    public TailAreas AtMost(double value, ReadOnlySpan<double> row)
    {
        (double first, double second) = Shapes(row);
        return value is <= 0 or >= 1
            ? TailAreas.FromLower(value <= 0 ? 0 : 1)
            : IncompleteIntegrals.Beta(value, 1 - value, first, second);
    }

    private static (double First, double Second) Shapes(ReadOnlySpan<double> row) =>
        (Math.Exp(row[1]) * Special.Logistic(row[0]), Math.Exp(row[1]) * Special.Logistic(-row[0]));

    /// <summary>
    /// In the logit of the mean and the log of the precision. Stirling's leading terms gather into the divergence of
    /// the response from the mean, so nothing cancels however large the precision.
    /// </summary>
    private readonly struct Terms : IPartsFormula
    {
        [MethodImpl(Lanes.Kernel)]
        public PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
            where T : struct, ILanes<T>
        {
            var split = new Logistic<T>(u);
            T p = split.P, q = split.Q, precision = LaneMath.Exp(a), miss = (y * q) - ((1 - y) * p);
            T ofFirst = LaneMath.Log1pMinusX(miss / p, y / p), ofSecond = LaneMath.Log1pMinusX(-miss / q, (1 - y) / q);
            T fall = -precision * ((p * ofFirst) + (q * ofSecond));
            T information = precision * p * q, pull = information * LaneMath.Log(y * q / ((1 - y) * p));
            Jet<T> whole = Error(precision), first = Error(precision * p), second = Error(precision * q);
            T inMean = pull + (0.5 * (q - p)) - (q * first.Slope) + (p * second.Slope);
            T inPrecision = 0.5 - fall + whole.Slope - first.Slope - second.Slope;
            T expected = wantsStandIn ? 1 : 0;
            return new()
            {
                Value = (0.5 * (a + split.LogP + split.LogQ)) - fall + whole.Value - first.Value - second.Value,
                U = inMean,
                A = inPrecision,
                UU = information + ((q - p) * ((expected * inMean) - pull)) + (p * q * (1 - first.Slope - second.Slope))
                    + (q * q * first.SecondDerivative) + (p * p * second.SecondDerivative),
                AU = (expected * inMean) - pull + (q * first.SecondDerivative) - (p * second.SecondDerivative),
                AA = (expected * inPrecision) + fall
                    + first.SecondDerivative + second.SecondDerivative - whole.SecondDerivative,
            };
        }

        public T Constant<T>(T y)
            where T : struct, ILanes<T> => -LaneMath.Log(y * (1 - y)) - MathNet.Numerics.Constants.LogSqrt2Pi;

        public (T Mean, T Variance) Moments<T>(T u, T a, T b)
            where T : struct, ILanes<T>
        {
            var split = new Logistic<T>(u);
            return (split.P, split.Variance / (1 + LaneMath.Exp(a)));
        }

        /// <summary>Stirling's error, with its derivatives in log x.</summary>
        [MethodImpl(Lanes.Kernel)]
        private static Jet<T> Error<T>(T x)
            where T : struct, ILanes<T>
        {
            Jet<T> error = Stirling.Error(x);
            return error with { SecondDerivative = error.Slope + error.SecondDerivative };
        }
    }
}
