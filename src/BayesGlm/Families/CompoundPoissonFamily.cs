using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// The Tweedie family by maximum likelihood: an amount is the sum of a Poisson number of gamma claims (Jørgensen,
/// 1987).
/// </summary>
/// <param name="power">Between 1 and 2; null if it is a parameter.</param>
/// <param name="dispersionFormula">The terms of log φ.</param>
internal sealed class CompoundPoissonFamily(double? power, string dispersionFormula = FamilyPart.Constant)
    : DistributionalFamily(TweedieFamily.NameAt(power), VarianceFunction.OfPower(power ?? Middle), Link.Log), IPartsLaw
{
    private const double Middle = 1.5;

    /// <summary>Past this logit a draw or a probability differs from the gamma family's by less than 10⁻⁸.</summary>
    private const double GammaFrom = 20;

    /// <summary>The least logit at which the power can still be told from 1.</summary>
    private const double LeastLogit = -30;

    /// <summary>Takes logit(p − 1) to p.</summary>
    private static readonly MeanFunction OfPower = Family.Quadratic(-2, 3, -1).MeanFunction;

    private static readonly FamilyPart PowerPart = new("power")
    {
        IsProbability = true,
        AtUpperEnd = "the power is 2, at which the amounts are gamma ones and cannot be 0",
        Spikes = (
            TweediePower.Logit(1.02),
            "the power is close to 1, where all claims are of one size and the amounts are its multiples. "
                + "For counts, use the Poisson or negative binomial family; otherwise give Family.Tweedie a power."),
    };

    public override FamilyPart[] Parts { get; } =
        [new("dispersion", dispersionFormula) { DispersionPower = 1 }, .. power is null ? new[] { PowerPart } : []];

    public override double[] Arguments => power is { } known ? [known] : [];

    public override double? Power => power ?? (1 + Estimate(PowerPart.Name));

    public override Link CanonicalLink => Link.Canonical;

    public override bool IsForAmounts => true;

    public override bool ReadsOffsetAsExposure => true;

    private double? KnownLogit { get; } = power is { } known ? TweediePower.Logit(known) : null;

    public override void Check(Link link)
    {
        if (link.Kind == LinkKind.Canonical && power is null)
        {
            throw GlmException.Of($"The canonical link of a Tweedie family needs a power. Give one, or use the log.");
        }
    }

    public override FamilyDefinition WithDispersionFormula(string formula) =>
        new CompoundPoissonFamily(power, formula) { DispersionFormula = formula };

    public override (FamilyDefinition Settled, string[] Categories) Settle(Response response) =>
        response.Parts is [NumericVariable { Summary: { Minimum: 0, Maximum: 0 } } amounts]
            ? throw GlmException.Of(
                $"The response {Quoted.Text(amounts.Name)} is 0 in every row in use, which says nothing of the size",
                $"of a claim. The {Name} likelihood needs some amounts above 0: use more rows.")
            : (this, []);

    /// <summary>
    /// Whether enough amounts equal the least, with all the others its multiples, to be taken for counts.
    /// </summary>
    public override string? Doubt(IEnumerable<double> totals)
    {
        double[] amounts = power is null ? [.. totals.Where(total => total > 0)] : [];
        double unit = amounts.DefaultIfEmpty().Min();
        bool areCounts = Array.TrueForAll(amounts, amount => Math.Abs(Math.IEEERemainder(amount / unit, 1)) < 1e-6)
            && amounts.Count(amount => amount < 1.5 * unit) > Math.Max(1, amounts.Length / 20);
        return !areCounts ? null
            : Invariant($"Every amount is a multiple of {unit:G6}, as counts are, and the Tweedie density is for ")
                + "amounts that can take any value. Its likelihood rises without end as the power nears 1, and its AIC "
                + "cannot be compared with a count model's. Use the Poisson or negative binomial family.";
    }

    public override void Write(SavedWriter writer)
    {
        writer.Number("power", power);
        base.Write(writer);
    }

    public override MeanFunction ScaleOf(int quantity, MeanFunction link) =>
        quantity == 2 ? OfPower : base.ScaleOf(quantity, link);

    public override Family? Without(FamilyPart part, Link link, Family smaller) =>
        part == PowerPart && smaller is { HasParts: true, Power: { } given }
            ? Family.Of(new CompoundPoissonFamily(given), link)
            : null;

    public override Family Plain(Link link) => Family.Tweedie(Variance.Power, link);

    /// <summary>
    /// The share of zeros gives the expected claims, μ^(2 − p) / φ(2 − p), and the variance then gives p. Where there
    /// are no zeros, the variance gives φ.
    /// </summary>
    public override double[] Start(PlainFit plain, MeanFunction link)
    {
        double mean = plain.Shares[0], claims = -Math.Log(plain.Zeros);
        double relativeVariance = plain.Dispersion * Math.Pow(mean, Variance.Power - 2);
        double p = power ?? (plain.Zeros > 0 ? 2 - Math.Clamp(1 / (claims * relativeVariance), 0.25, 0.75) : Middle);
        double scale = plain.Zeros > 0 ? 1 / (claims * (2 - p)) : relativeVariance;
        return [Math.Log(scale) + ((2 - p) * Math.Log(mean)), TweediePower.Logit(p)];
    }

    public override double Compensation(double from, double to, RowTotals responses) => power is null
        ? (Special.Logistic(from) - Special.Logistic(to))
            * Math.Log(Vectors.Sum(responses.Totals[0]) / Vectors.Sum(responses.Weights))
        : 0;

    public override double[]? Scan(
        double last, RowTotals responses, Func<int, double[]> predictor, Execution execution) =>
        (KnownLogit ?? last) is var logit && logit < TweediePower.Logit(DispersionLikelihood.BumpyBelow)
            ? new SpikeScan(responses, predictor(0), predictor(1)).Shifts(logit, power is null, execution)
            : null;

    public override FamilyDensity Density<T>(MeanFunction link) => new TweedieDensity<T>(KnownLogit, link);

    public double LogDensity(double response, ReadOnlySpan<double> row) =>
        TweedieDensity<Lanes128>.LogDensity(response, row[0], row[1], LogitIn(row));

    public double VarianceAt(ReadOnlySpan<double> row) =>
        Math.Exp(row[1] + ((1 + Special.Logistic(LogitIn(row))) * row[0]));

    public double Draw(RandomStream random, ReadOnlySpan<double> row) =>
        AtPowerOf(row)?.Law!.Draw(random, row[0], Math.Exp(-row[1]), double.NaN) ?? double.NaN;

    public TailAreas AtMost(double value, ReadOnlySpan<double> row) =>
        DistributionOf(row)?.AtMost(value, Math.Exp(row[0]), Math.Exp(-row[1])) ?? TailAreas.Undefined;

    public TailAreas RoughlyAtMost(double value, ReadOnlySpan<double> row, double tolerance) =>
        DistributionOf(row)?.RoughlyAtMost(value, Math.Exp(row[0]), Math.Exp(-row[1]), tolerance)
        ?? TailAreas.Undefined;

    private ResponseDistribution? DistributionOf(ReadOnlySpan<double> row) =>
        AtPowerOf(row) is { } family ? new(family, 1, false, Name) : null;

    private double LogitIn(ReadOnlySpan<double> row) => KnownLogit ?? Math.Max(row[2], LeastLogit);

    private TweedieFamily? AtPowerOf(ReadOnlySpan<double> row) => LogitIn(row) switch
    {
        double.NaN => null,
        double logit => new(power ?? (logit > GammaFrom ? 2 : 1 + Special.Logistic(logit)), Name),
    };
}
