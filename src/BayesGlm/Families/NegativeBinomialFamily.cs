using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// Counts with the variance μ + μ²/size. Until its size is known, it has the range and the links of the Poisson.
/// </summary>
internal sealed class NegativeBinomialFamily(double? size, bool estimatesSize)
    : CountFamily("negative binomial", VarianceFunction.Quadratic(0, 1, 1 / size ?? 0), Link.Log),
        IDistribution,
        IResponseLaw
{
    public override double[] Arguments => Size is { } known ? [known] : [];

    public override double? Size { get; } = size;

    public override bool EstimatesSize => estimatesSize;

    public override bool ReferenceIsDensity => true;

    public override IDistribution Distribution => IsPoisson ? new PoissonFamily(isQuasi: false) : this;

    public override IResponseLaw Law => this;

    public override Mixture? Mixture => Densities.Mixture.NegativeBinomial;

    private bool IsPoisson => Size is null or double.PositiveInfinity;

    public static Family Load(SavedValue saved, Link link)
    {
        if (!saved["estimatesSize"].Boolean())
        {
            return Family.NegativeBinomial(saved["size"].Number(), link);
        }

        Family family = Family.NegativeBinomial(link);
        return saved.Optional("size")?.Number() switch
        {
            null => family,
            > 0 and double size => family.WithEstimatedSize(size),
            _ => throw saved["size"].Invalid("a number above 0"),
        };
    }

    /// <summary>
    /// The probability of at most a count, and of more, at any size up to the Poisson's infinite one.
    /// </summary>
    public static TailAreas AtMost(double value, double mean, double size) =>
        double.IsNaN(mean + size) ? TailAreas.Undefined
        : new ResponseDistribution(new NegativeBinomialFamily(size, false), 1, false, "").AtMost(value, mean, 1);

    public override FamilyDefinition? WithDispersionFormula(string formula) => estimatesSize
        ? new DispersedFamily(new NegativeBinomialFamily(null, estimatesSize), FamilyPart.Size(formula))
        : null;

    public override void Write(SavedWriter writer)
    {
        writer.Number("size", Size);
        writer.Boolean("estimatesSize", EstimatesSize);
    }

    public override void Check(Link link)
    {
        if (Size is null && link.Kind == LinkKind.Canonical)
        {
            throw GlmException.Of(
                $"The canonical link of the negative binomial family depends on the size.",
                $"Give a size, or use the log link.");
        }
    }

    public override double Saturated(WeightedResponses rows, double dispersion) => base.Saturated(rows, dispersion)
        + (IsPoisson ? 0 : new RiseOfCounts<Lanes128>().Sum(Size!.Value, rows.Responses.Totals[0], rows.RowWeights));

    public (double Parts, double Skew) Summands(double mean, double precision)
    {
        double expected = mean * precision, size = Size!.Value * precision;
        return (1 / ((1 / expected) + (1 / size)), 2 - (1 / (1 + (expected / size))));
    }

    public TailAreas AtMost(double value, double mean, double precision, double tolerance)
    {
        double expected = mean * precision, size = Size!.Value * precision;
        return IncompleteIntegrals.Beta(size / (size + expected), expected / (size + expected), size, value + 1);
    }

    public double Draw(RandomStream random, double location, double precision, double size) =>
        random.Poisson(random.Gamma(Math.Exp(location) * precision, size * precision)) / precision;

    /// <summary>The probability is a binomial one of the count and the size, times the size's share of them.</summary>
    public double LogPeak(double response, double precision, double size) => double.IsInfinity(size)
        ? CountDensity.Peak(response * precision)
        : CountDensity.Peak(response * precision, size * precision) - Special.Log1p(response / size);

    public double Fall(double response, double location, double precision, double size) =>
        precision * (double.IsInfinity(size)
            ? CountDensity.Fall(response, location)
            : CountDensity.Fall(response, size, location - Math.Log(size)));

    public int InVectors(
        double response,
        ReadOnlySpan<double> locations,
        double precision,
        ReadOnlySpan<double> sizes,
        Span<double> destination) =>
        NegativeBinomialKernel.Best.Write(response * precision, precision, locations, sizes, destination);
}
