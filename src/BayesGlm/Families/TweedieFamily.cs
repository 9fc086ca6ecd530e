using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>The quasi-likelihood of the variance φμ^power.</summary>
internal sealed class TweedieFamily(double power, string name)
    : FamilyDefinition(name, VarianceFunction.OfPower(power), Link.Log), IDistribution
{
    public override double[] Arguments => [power];

    public override double? Power => power;

    public override bool IsForAmounts => power != 1;

    /// <summary><c>offset(log(years))</c> is how R's users write an exposure.</summary>
    public override bool ReadsOffsetAsExposure => true;

    public override IDistribution? Distribution => power switch
    {
        0 => new NormalFamily(),
        > 1 and < 2 => this,
        2 => new GammaFamily(),
        3 => new InverseGaussianFamily(),
        _ => null,
    };

    public override IResponseLaw? Law => power switch
    {
        1 => new PoissonFamily(isQuasi: true),
        > 1 and < 2 => new CompoundPoissonLaw(power),
        _ => Distribution as IResponseLaw,
    };

    public override double? CompoundPower => power is > 1 and < 2 ? power : null;

    public static string NameAt(double? power) => power is null ? "Tweedie" : Invariant($"Tweedie({power + 0:G6})");

    public static Family Load(SavedValue saved, Link link) =>
        saved.Optional("power") is { } power ? Family.Tweedie(power.Number(), link) : Family.Tweedie(link);

    public override FamilyDefinition? WithDispersionFormula(string formula) =>
        (power is > 1 and < 2 ? new CompoundPoissonFamily(power) : Distribution as FamilyDefinition)
            ?.WithDispersionFormula(formula);

    public override void Write(SavedWriter writer) => writer.Number("power", power);

    public (double Parts, double Skew) Summands(double mean, double precision) =>
        (Math.Pow(mean, 2 - power) * precision, power);

    /// <summary>With a power between 1 and 2, an amount is the sum of a Poisson number of gamma amounts.</summary>
    public TailAreas AtMost(double value, double mean, double precision, double tolerance)
    {
        double rate = Math.Pow(mean, 2 - power) * precision / (2 - power), shape = (2 - power) / (power - 1);
        if (value == 0 || rate == 0)
        {
            return TailAreas.FromLogLower(-rate);
        }

        // By Chernoff's bound, a tail is less than exp(−deviance / 2φ).
        double ratio = value / mean;
        double exponent = rate * (1 + (shape * ratio) - ((1 + shape) * Math.Pow(ratio, 2 - power)));
        if (!(Math.Exp(-exponent) > tolerance / 10))
        {
            return TailAreas.FromLower(ratio < 1 ? 0 : 1);
        }

        // The terms change smoothly over this many counts, so one in each stride stands for them all. The longer
        // stride errs by about exp(−rate), or by 10⁻¹³, which only a far tail would show.
        double width = Math.Sqrt(rate / (1 + shape));
        double stride = Math.Max(1, Math.Floor(tolerance > 1e-11 && rate > 30 ? (width / 1.3) - 1 : width / 4));
        double lower = Math.Exp(-rate), upper = 0, start = Math.Ceiling(rate);
        Add(start, stride);
        Add(start - stride, -stride);
        return new(lower, upper);

        void Add(double first, double step)
        {
            for (double count = first, weight = 0; count >= 1; count += step)
            {
                weight = count == first || stride > 1
                    ? stride * IncompleteIntegrals.LogScaleGammaDensity(rate, count) / count
                    : weight * (step > 0 ? rate / count : (count + 1) / rate);
                TailAreas areas = IncompleteIntegrals.Gamma(ratio * rate * shape, count * shape);
                lower += weight * areas.Lower;
                upper += weight * areas.Upper;
                if (!(weight > Math.Max(1e-15 * (step > 0 ? upper : lower), tolerance / 100)))
                {
                    break;
                }
            }
        }
    }
}
