using BayesGlm.Families;

namespace BayesGlm.Predicting;

/// <summary>The distribution of one new response, at any value of its mean's predictor η.</summary>
internal interface IRowResponse
{
    /// <summary>η in the form that <see cref="AtMost"/> takes.</summary>
    double Locate(double linear);

    /// <summary>The standard deviation of the responses that η moves.</summary>
    double Spread(double linear);

    /// <summary>The probability of at most a value, and of more. Neither need be known beyond the tolerance.</summary>
    TailAreas AtMost(double value, double location, double tolerance);
}

/// <summary>A response whose mean and precision weight settle its distribution.</summary>
internal sealed class PlainResponse(ResponseDistribution distribution, MeanFunction function, double precision)
    : IRowResponse
{
    public double Locate(double linear) => function.MeanOrLimit(linear);

    public double Spread(double linear) => distribution.Spread(function.At(linear).Value, precision);

    public TailAreas AtMost(double value, double location, double tolerance) =>
        distribution.RoughlyAtMost(value, location, precision, tolerance);
}

/// <summary>
/// A response in a family with parts. It is averaged over the normal uncertainty of a log dispersion, which is all but
/// independent of η. Other parts stay at their estimates, for near a limit their errors are huge and mean little.
/// </summary>
/// <param name="family">The family.</param>
/// <param name="parts">The predictor of each part.</param>
/// <param name="dispersionError">The standard error of the one that is a dispersion, given the others.</param>
internal sealed class PartsResponse(Family family, double[] parts, double dispersionError) : IRowResponse
{
    /// <summary>Below this error, three nodes are enough.</summary>
    private const double Slight = 0.1;

    private static readonly (double Score, double Weight)[] Three =
        [(0, 2.0 / 3), (-Math.Sqrt(3), 1.0 / 6), (Math.Sqrt(3), 1.0 / 6)];

    private readonly IPartsLaw law = family.Distributional!.PartsLaw!;
    private readonly int dispersion = family.Distributional.DispersionPart;

    public double Locate(double linear)
    {
        Interval range = family.MeanFunction.PredictorRange;
        Span<double> location = [Math.Clamp(linear, range.Lower, range.Upper)];
        family.MeanFunction.ToLocations(location);
        return location[0];
    }

    public double Spread(double linear)
    {
        double WithoutZeros(FamilyPart part, double predictor) =>
            part.IsProbability && family.Definition.IsForCounts ? -PartMeans.Far : predictor;
        return Math.Sqrt(law.VarianceAt([Locate(linear), .. family.Definition.Parts.Zip(parts, WithoutZeros)]));
    }

    public TailAreas AtMost(double value, double location, double tolerance)
    {
        Span<double> row = [location, .. parts];
        if (dispersion < 0)
        {
            return law.RoughlyAtMost(value, row, tolerance);
        }

        double lower = 0, upper = 0;
        foreach ((double score, double weight) in dispersionError < Slight ? Three : ResponseMixture.Hermite)
        {
            row[1 + dispersion] = parts[dispersion] + (score * dispersionError);
            TailAreas areas = law.RoughlyAtMost(value, row, tolerance);
            (lower, upper) = (lower + (weight * areas.Lower), upper + (weight * areas.Upper));
        }

        return new(lower, upper);
    }
}
