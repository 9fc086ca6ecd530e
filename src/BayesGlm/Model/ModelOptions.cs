namespace BayesGlm;

/// <summary>What a model needs beyond its formula, data and family.</summary>
public sealed class ModelOptions
{
    /// <summary>
    /// The column that multiplies the mean of a log-link model, such as years at risk. Predictions include it.
    /// </summary>
    public string? Exposure { get; init; }

    /// <summary>The weights; all 1 by default.</summary>
    public Weights? Weights { get; init; }

    /// <summary>
    /// The column that labels groups of rows which were sampled together. Standard errors are then design-based.
    /// </summary>
    public string? Clusters { get; init; }

    /// <summary>
    /// How the rows of a cluster are taken to vary together. Any but the default needs <see cref="Clusters"/>, and
    /// makes the fit solve generalized estimating equations.
    /// </summary>
    public WorkingCorrelation WorkingCorrelation { get; init; }

    /// <summary>
    /// Under an AR(1) working correlation, the column of each row's time. By default that is its place in its cluster.
    /// </summary>
    public string? Times { get; init; }

    /// <summary>The column that labels the strata of the sample. Standard errors are then design-based.</summary>
    public string? Strata { get; init; }

    /// <summary>
    /// By the name of a grouping factor, a column with the sampling weight of each row's level. Standard errors are
    /// then design-based. Under sampling weights, a factor that is not named gives a level the mean of its members'.
    /// </summary>
    public IReadOnlyDictionary<string, string>? GroupWeights { get; init; }

    /// <summary>How factors become columns; treatment contrasts by default.</summary>
    public Contrasts Contrasts { get; init; } = Contrasts.Treatment;

    /// <summary>
    /// How to get the dispersion. By default it is 1 for the Poisson, binomial, multinomial and negative binomial
    /// families, and Pearson's estimate for the others.
    /// </summary>
    public Dispersion? Dispersion { get; init; }

    /// <summary>
    /// Terms for the log of the spread, as in <c>~ age</c>. Their coefficients are named for what they model:
    /// <c>sigma:</c> for the normal family, <c>shape:</c> for the gamma, <c>size:</c> for the negative binomial and
    /// <c>precision:</c> for the beta.
    /// </summary>
    public string? DispersionFormula { get; init; }

    /// <summary>The columns that the options name.</summary>
    internal IEnumerable<string> Columns => new[] { Weights?.Column, Exposure, Clusters, Strata, Times }
        .OfType<string>()
        .Concat(GroupWeights?.Values ?? []);
}
