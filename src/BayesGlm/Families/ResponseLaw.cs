namespace BayesGlm.Families;

/// <summary>
/// The distribution of one row's response in each of many draws. A row comes as its linear values: an array of draws
/// for each of <see cref="IMeans.Count"/>. Its weight is a precision weight or, in a family that has them, its trials.
/// A response is an amount or a count, a binomial's successes, or the count of each category. A draw whose mean is
/// unknown, or out of the family's range, gives NaN. Threads may share an instance, and it allocates nothing.
/// </summary>
internal sealed class ResponseLaw
{
    private readonly Family family;

    /// <summary>Null for a multinomial, and for a family with parts.</summary>
    private readonly IResponseLaw? law;

    private readonly ResponsesOfParts? ofParts;

    private readonly double[] dispersions, sizes;

    /// <summary>Throws if the family has no distribution.</summary>
    /// <param name="family">The family, with its size unless that is drawn.</param>
    /// <param name="dispersions">One for each draw, or one for all.</param>
    /// <param name="sizes">A negative binomial's size in each draw; null if it is not drawn.</param>
    /// <param name="work">What needs the distribution, in the plural, to begin a refusal.</param>
    public ResponseLaw(Family family, double[] dispersions, double[]? sizes, string work)
    {
        FamilyDefinition definition = family.Definition;
        (this.family, this.dispersions, law) = (family, dispersions, definition.Law);
        this.sizes = sizes ?? [family.Size ?? double.PositiveInfinity];
        bool isDispersed = definition.HasUnitDispersion && dispersions is not [1];
        IsOverdispersedPoisson = law is PoissonFamily && (isDispersed || !definition.HasUnitDispersion);
        ofParts = family.Distributional is { } parted ? new(parted, family.MeanFunction) : null;
        string? cause = law is null && ofParts is null && !definition.HasCategories ? definition.WhyNoDistribution
            : isDispersed && !IsOverdispersedPoisson ? ResponseDistribution.NeedsUnitDispersion(definition)
            : null;
        if (cause is not null)
        {
            string remedy = definition.HasTrials
                ? $"Use the {(definition.HasCategories ? "multinomial" : "binomial")} family at its own dispersion."
                : ResponseDistribution.Remedy;
            throw ResponseDistribution.Lacking(work, cause, remedy);
        }

        if (dispersions is [not > 0])
        {
            throw ResponseDistribution.OfExactFit(work);
        }
    }

    /// <summary>
    /// Whether a response is φ times a Poisson count of mean μ / φ. That has the right mean and variance, so it serves
    /// for draws, but it gives real counts no density.
    /// </summary>
    public bool IsOverdispersedPoisson { get; }

    /// <summary>Puts a precision weight among a row's linear values, if a part is a dispersion.</summary>
    public void Weigh(double[][] linear, double weight) => ofParts?.Weigh(linear, [weight]);

    /// <summary>Replaces a row's linear values by a new response in each draw.</summary>
    public void Draw(double[][] linear, double weight, RandomStream random) =>
        Draw(linear, [weight], dispersions, sizes, random);

    /// <summary>The same for many rows in one draw, given an array of rows for each linear value.</summary>
    public void DrawRows(double[][] linear, double[] weights, int draw, RandomStream random) =>
        Draw(linear, weights, [At(dispersions, draw)], [At(sizes, draw)], random);

    /// <summary>
    /// Writes the log density of a response in each draw, with all its constants. The linear values are used up, and
    /// the first of them may be the destination. An over-dispersed Poisson throws.
    /// </summary>
    public void LogDensities(
        ReadOnlySpan<double> response, double weight, double[][] linear, Span<double> destination, int firstDraw = 0)
    {
        if (ofParts is not null)
        {
            ofParts.LogDensities(response, linear, destination);
            return;
        }

        if (law is null)
        {
            MultinomialLaw.LogDensities(response, linear, destination);
            return;
        }

        if (IsOverdispersedPoisson)
        {
            throw GlmException.Of($"An over-dispersed Poisson response has no density. {ResponseDistribution.Remedy}");
        }

        double[] locations = linear[0];
        family.MeanFunction.ToLocations(locations);
        bool peakVaries = dispersions.Length > 1 || sizes.Length > 1;
        double peak = 0;
        ReadOnlySpan<double> own = sizes.Length > 1 ? sizes.AsSpan(firstDraw) : sizes;
        int done = dispersions is [double only]
            ? law.InVectors(response[0], locations, weight / only, own, destination)
            : 0;
        for (int draw = done; draw < locations.Length; draw++)
        {
            double precision = weight / At(dispersions, firstDraw + draw), size = At(sizes, firstDraw + draw);
            peak = draw == done || peakVaries ? law.LogPeak(response[0], precision, size) : peak;
            destination[draw] = peak - law.Fall(response[0], locations[draw], precision, size);
        }
    }

    /// <summary>A single value serves for every place.</summary>
    private static double At(ReadOnlySpan<double> values, int place) => values[values.Length == 1 ? 0 : place];

    private void Draw(
        double[][] linear,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> dispersion,
        ReadOnlySpan<double> size,
        RandomStream random)
    {
        if (ofParts is not null)
        {
            ofParts.Draw(linear, weights, random);
            return;
        }

        if (law is null)
        {
            MultinomialLaw.Draw(linear, weights, random);
            return;
        }

        double[] values = linear[0];
        family.MeanFunction.ToLocations(values);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = law.Draw(random, values[i], At(weights, i) / At(dispersion, i), At(size, i));
        }
    }
}
