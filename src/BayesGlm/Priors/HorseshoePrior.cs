using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>The regularised horseshoe of Piironen and Vehtari (2017).</summary>
internal sealed class HorseshoePrior : CoefficientPrior
{
    private const double ScaledSlab = 2.5, ScaledSlabFreedom = 4;

    /// <summary>If it is given, the scales come from it and from the data, and the columns are standardised.</summary>
    private readonly double? expectedNonZero;

    private readonly double globalScale, slabScale, slabFreedom;

    public HorseshoePrior(double expectedNonZero) =>
        (this.expectedNonZero, slabFreedom) = (Positive(expectedNonZero, "expected number"), ScaledSlabFreedom);

    public HorseshoePrior(double globalScale, double slabScale, double slabFreedom)
    {
        this.globalScale = Positive(globalScale, "global scale");
        this.slabScale = Positive(slabScale, "slab scale");
        this.slabFreedom = Positive(slabFreedom, "slab's degrees of freedom");
    }

    public override bool CoversIntercept => IsScaled;

    public override bool CoversSpreads => IsScaled;

    public override string Law =>
        IsScaled ? Invariant($"horseshoe({expectedNonZero:G6} expected not to be 0)") : Text(globalScale, slabScale);

    internal override bool HasMode => false;

    private bool IsScaled => expectedNonZero is not null;

    public override int[] Reach(PriorContext context) =>
        Array.FindAll(base.Reach(context), j => IsScaled || context.Likelihood.Model.PartOf(j) < 0);

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        // Unless it is named, a part shares no scale with the mean.
        ModelSpecification model = context.Likelihood.Model;
        string ofMean = label is null && model.Family.Definition.Parts is not [] ? " for the mean" : "";
        if (expectedNonZero is not { } expected)
        {
            return new(Law + ofMean, TermOf(covered, globalScale, slabScale, _ => 1));
        }

        DataScales scales = context.Scales;
        bool IsSparse(int j) => !context.IsIntercept(j) && (label is not null || model.PartOf(j) < 0);
        int[] slopes = Array.FindAll(covered, IsSparse);
        if (expected >= slopes.Length)
        {
            throw GlmException.Of(
                $"The horseshoe expects {expected} coefficients not to be 0, but it covers only {slopes.Length}.",
                $"Expect fewer, or use Prior.WeaklyInformative.");
        }

        double global = expected / (slopes.Length - expected) * scales.StandardError, slab = ScaledSlab * scales.Unit;
        (PenaltyRow[] rest, string[] ofRest) = WeakPrior.Of(covered.Except(slopes), context);
        PriorTerm sparse = TermOf(slopes, global, slab, j => scales.OfCoefficient(j) / scales.Unit);
        string text = string.Join("; ", [$"{Text(global, slab)} on standardised columns{ofMean}", .. ofRest]);
        return rest is [] ? new(text, sparse) : new(text, new NormalTerm(rest), sparse);

        PriorTerm TermOf(int[] positions, double tau, double c, Func<int, double> unitOf)
        {
            var law = new Shrinkage(positions.Length, tau, c, slabFreedom, label is null ? "" : $" of {label}");
            return new MixtureTerm(new(Array.ConvertAll(positions, j => PenaltyRow.Of(j, 0, c * unitOf(j))), law));
        }
    }

    private static double Positive(double value, string name) => value is >= 1e-100 and <= 1e100
        ? value
        : throw GlmException.Of($"A horseshoe's {name} must be a finite number above 0, but it is {value}.");

    private string Text(double global, double slab) =>
        Invariant($"horseshoe(global scale {global:G6}, slab scale {slab:G6}, slab df {slabFreedom:G6})");

    /// <summary>
    /// A coefficient has the precision 1/c² + 1/(τλ)², where τ and its own λ are half-Cauchy and c² is inverse gamma.
    /// The parameters are the logs of τ and of c over their scales, and then of each λ.
    /// </summary>
    private sealed class Shrinkage(int count, double global, double slab, double freedom, string suffix) : ScaleLaw
    {
        private const int Global = 0, Slab = 1, Local = 2;

        public override int Size => Local + count;

        public override string[] Names => [$"(Global scale{suffix})", $"(Slab scale{suffix})"];

        [MethodImpl(Lanes.Hot)]
        public override double Evaluate(ReadOnlySpan<double> parameters, Span<double> logPrecisions)
        {
            Span<double> inverseSquares = stackalloc double[count];
            (double ofGlobal, double ofSlab) = Precisions(parameters, inverseSquares);
            for (int j = 0; j < count; j++)
            {
                logPrecisions[j] = ofSlab + (ofGlobal * inverseSquares[j]);
                inverseSquares[j] += 1;
            }

            TensorPrimitives.Log(logPrecisions, logPrecisions);
            TensorPrimitives.Log(inverseSquares, inverseSquares);
            double ofLocals = -Vectors.Sum(parameters[Local..]) - Vectors.Sum(inverseSquares);
            return ofLocals - Math.Log(Math.Cosh(parameters[Global])) - (freedom * (parameters[Slab] + (ofSlab / 2)));
        }

        [MethodImpl(Lanes.Hot)]
        public override void Differentiate(
            ReadOnlySpan<double> parameters, ReadOnlySpan<double> slopes, Span<double> gradient)
        {
            Span<double> locals = gradient[Local..];
            (double ofGlobal, double ofSlab) = Precisions(parameters, locals);
            gradient[Global] = -Math.Tanh(parameters[Global]);
            gradient[Slab] = freedom * (ofSlab - 1);
            for (int j = 0; j < count; j++)
            {
                double inverseSquare = locals[j], slabShare = ofSlab / (ofSlab + (ofGlobal * inverseSquare));
                double throughScale = -2 * slopes[j] * (1 - slabShare);
                gradient[Global] += throughScale;
                gradient[Slab] -= 2 * slopes[j] * slabShare;
                locals[j] = throughScale + 1 - (2 / (1 + inverseSquare));
            }
        }

        public override void Report(ReadOnlySpan<double> parameters, Span<double> values) =>
            (values[Global], values[Slab]) = (global * Math.Exp(parameters[Global]), slab * Math.Exp(parameters[Slab]));

        public override void Draw(RandomStream random, Span<double> parameters)
        {
            foreach (ref double parameter in parameters)
            {
                parameter = Math.Log(Math.Abs(random.Student(1)));
            }

            parameters[Slab] = -Math.Log(2 * random.Gamma(freedom / 2) / freedom) / 2;
        }

        public override double LogDensity(ReadOnlySpan<double> values) =>
            -Special.Log1p(Math.Pow(values[Global] / global, 2))
            - ((freedom + 1) * Math.Log(values[Slab]))
            - (freedom / 2 * Math.Pow(slab / values[Slab], 2));

        /// <summary>Writes each 1/λ², and returns 1/τ² and 1/c² in units of the slab's scale.</summary>
        private (double OfGlobal, double OfSlab) Precisions(
            ReadOnlySpan<double> parameters, Span<double> inverseSquares)
        {
            TensorPrimitives.Multiply(parameters[Local..], -2, inverseSquares);
            TensorPrimitives.Exp(inverseSquares, inverseSquares);
            return (Math.Pow(slab / global, 2) * Math.Exp(-2 * parameters[Global]), Math.Exp(-2 * parameters[Slab]));
        }
    }
}
