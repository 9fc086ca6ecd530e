using BayesGlm.Formulas;
using BayesGlm.Inference.Groups;

namespace BayesGlm;

/// <summary>The effects of one grouping factor: how much they vary, and each level's own.</summary>
public sealed class GroupEffects
{
    private readonly GroupEncoding encoding;
    private readonly FactorEstimates estimates;

    /// <summary>For each of the user's columns, what it takes from each independent standard normal effect.</summary>
    private readonly double[][] loadings;

    internal GroupEffects(GroupEncoding encoding, FactorEstimates estimates)
    {
        (this.encoding, this.estimates) = (encoding, estimates);
        loadings = [.. estimates.ToUser.Chunk(estimates.Width).Select(LoadingsOf)];
        StandardDeviations = new(encoding.ColumnNames, Array.ConvertAll(loadings, Length), "group effect");
    }

    /// <summary>The name of the factor. That of b in <c>(1 | a/b)</c> is "b:a".</summary>
    public string Name => encoding.Name;

    /// <summary>
    /// The levels that the fitted rows had. A combination joins its labels as the name does its columns.
    /// </summary>
    public IReadOnlyList<string> Levels => LevelList.Names;

    /// <summary>The standard deviation between levels of each effect, such as "(Intercept)" or a slope.</summary>
    public NamedList<double> StandardDeviations { get; }

    /// <summary>
    /// Whether the estimated covariance is singular, as with a standard deviation of 0 or a correlation of ±1. That is
    /// a true maximum: the data show no variation of that kind beyond chance.
    /// </summary>
    public bool IsSingular => Enumerable.Range(0, loadings.Length).Any(j => loadings.All(row => row[j] == 0));

    /// <summary>The pairs of effects whose correlation is estimated.</summary>
    internal IEnumerable<(string First, string Second)> CorrelatedPairs => encoding.CorrelatedPairs;

    private NamedList<string> LevelList => field ??= new(encoding.Levels.Names, encoding.Levels.Names, "level");

    /// <summary>
    /// The correlation of two effects between levels. It is 0 where the formula makes them independent, and otherwise
    /// NaN if either does not vary.
    /// </summary>
    /// <param name="first">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <param name="second">Another.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public double Correlation(string first, string second)
    {
        (int i, int j) = (StandardDeviations.PositionOf(first), StandardDeviations.PositionOf(second));
        double Product(double one, double other) => one / StandardDeviations[i] * (other / StandardDeviations[j]);
        return i == j ? 1 : ShareBlock(i, j) ? Math.Clamp(loadings[i].Zip(loadings[j], Product).Sum(), -1, 1) : 0;
    }

    /// <summary>
    /// A confidence interval for a standard deviation, which is close to the profile likelihood's and may start at 0.
    /// </summary>
    /// <param name="name">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <param name="level">The probability that it covers.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public Interval StandardDeviationInterval(string name, double level = 0.95) =>
        estimates.VarianceLikelihoods[StandardDeviations.PositionOf(name)].Interval(StandardDeviations[name], level);

    /// <summary>
    /// A confidence interval for a correlation, by Fisher's z. It is from −1 to 1 if the covariance is singular.
    /// </summary>
    /// <param name="first">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <param name="second">Another.</param>
    /// <param name="level">The probability that it covers.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public Interval CorrelationInterval(string first, string second, double level = 0.95)
    {
        int place = (StandardDeviations.PositionOf(first) * estimates.Width) + StandardDeviations.PositionOf(second);
        double reach = Quantiles.NormalUpper(Interval.TailOf(level)) * estimates.CorrelationErrors[place];
        double z = Math.Atanh(Correlation(first, second));
        return double.IsInfinity(reach) ? new(-1, 1) : new(Math.Tanh(z - reach), Math.Tanh(z + reach));
    }

    /// <summary>
    /// How far one level lies from the population: the conditional mode, with its conditional standard deviation as the
    /// standard error. As in lme4, that takes the coefficients and the variances as known.
    /// </summary>
    /// <param name="level">One of <see cref="Levels"/>.</param>
    /// <param name="name">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <exception cref="GlmException">There is no such level or effect.</exception>
    public Coefficient Effect(string level, string name)
    {
        int place = LevelList.PositionOf(level), width = estimates.Width;
        double[] row = estimates.ToUser.AsSpan(StandardDeviations.PositionOf(name) * width, width).ToArray();
        double mode = Vectors.Dot(row, estimates.Modes.AsSpan(place * width, width)), scale = Vectors.Largest(row);
        Vectors.Scale(row, 1 / scale);
        double deviation = scale * Math.Sqrt(Math.Max(estimates.Variance(place, row), 0));
        return new($"{name} | {Name}[{level}]", mode, deviation, double.PositiveInfinity);
    }

    /// <summary>The standard deviations and correlations, with their intervals.</summary>
    public override string ToString() => GroupSummary.Table([this]);

    /// <summary>The norm, with no overflow, and exact for a single element.</summary>
    private static double Length(double[] vector) => vector.Aggregate(0.0, double.Hypot);

    private double[] LoadingsOf(double[] working)
    {
        double[] row = new double[working.Length];
        estimates.WriteLoadings(working, row);
        return row;
    }

    private bool ShareBlock(int i, int j) =>
        encoding.Blocks.Any(block => Math.Min(i, j) >= block.First && Math.Max(i, j) < block.First + block.Width);
}
