namespace BayesGlm.Estimators.Hierarchical;

/// <summary>The vectors through which a density depends on the precision P of a normal prior with the mean μ.</summary>
/// <param name="Latent">The coefficients and effects x, whose density has −½ (x − μ)′P(x − μ).</param>
/// <param name="Anchor">The point at which the guide takes the pull −P(anchor − μ).</param>
/// <param name="OfPull">The density's slopes in that pull.</param>
/// <param name="OfElements">Its slopes in the elements of the guide's precision, to which P is added.</param>
internal readonly record struct PrecisionSlopes(double[] Latent, double[] Anchor, double[] OfPull, double[] OfElements);

/// <summary>
/// A normal prior of some coefficients or effects, with scales that are sampled. It remembers the last parameters, so
/// each chain has its own.
/// </summary>
internal interface IScaleModel
{
    /// <summary>Parameters in the bulk of the posterior.</summary>
    double[] Start { get; }

    /// <summary>A guess at the posterior standard deviation of any one.</summary>
    double Uncertainty { get; }

    /// <summary>Returns the parameters' log density, plus ½ log det P.</summary>
    double MoveTo(ReadOnlySpan<double> parameters);

    void AddPrecision(Span<double> elements);

    /// <summary>Adds the gradient of −½ (x − μ)′P(x − μ), and returns its value.</summary>
    double AddPull(ReadOnlySpan<double> latent, Span<double> gradient);

    /// <summary>Writes the whole density's gradient in the parameters.</summary>
    void Differentiate(ReadOnlySpan<double> parameters, PrecisionSlopes slopes, Span<double> gradient);

    /// <summary>Writes what the user sees of it, in its own places among all the values of a draw.</summary>
    void Report(ReadOnlySpan<double> parameters, ReadOnlySpan<double> latent, Span<double> values);
}
