namespace BayesGlm.Families;

/// <summary>
/// How to draw a response, and its full log density. The location is the mean on the scale that keeps its tails: its
/// log, a probability's logit, or a normal mean itself. The precision is the weight over the dispersion, and only a
/// negative binomial reads the size. A binomial response is its successes, and its precision is its trials. Any other
/// count is the precision times the response, and the density is that count's probability.
/// </summary>
internal interface IResponseLaw
{
    double Draw(RandomStream random, double location, double precision, double size);

    /// <summary>The log density of a response that equals its mean. It holds all the constants.</summary>
    double LogPeak(double response, double precision, double size);

    /// <summary>How far the log density lies below that peak: half the scaled deviance.</summary>
    double Fall(double response, double location, double precision, double size);

    /// <summary>Writes the log densities at the first locations, if it has a kernel, and counts them.</summary>
    int InVectors(double response, ReadOnlySpan<double> locations, double precision, Span<double> destination) => 0;

    /// <summary>The same with a size for each location, or one for all.</summary>
    int InVectors(
        double response,
        ReadOnlySpan<double> locations,
        double precision,
        ReadOnlySpan<double> sizes,
        Span<double> destination) => InVectors(response, locations, precision, destination);
}
