using BayesGlm.Draws;
using MathNet.Numerics.Statistics;

namespace BayesGlm;

/// <summary>
/// The posterior of one quantity, known through draws. Summaries are computed when first asked for.
/// Infinite draws count in quantiles and probabilities; NaN draws, as of an aliased coefficient, make every summary
/// NaN.
/// </summary>
public sealed class Marginal
{
    private readonly PosteriorState source;
    private readonly Lazy<double[]> sorted;
    private readonly Lazy<double> bulkSampleSize, tailSampleSize, rHat;

    internal Marginal(string name, double[] draws, PosteriorState source)
    {
        Name = name;
        Values = draws;
        this.source = source;
        sorted = new(() => OrderStatistics.Sorted(draws));
        bulkSampleSize = new(() => SampleSize(() => ChainDiagnostics.BulkSampleSize(draws, Chains)));
        tailSampleSize = new(() => SampleSize(() => Math.Min(QuantileSampleSize(0.05), QuantileSampleSize(0.95))));
        rHat = new(() => ChainDiagnostics.RHat(draws, Chains, Median));
    }

    /// <summary>The name of the quantity.</summary>
    public string Name { get; }

    /// <summary>The draws in the order they were made, chain after chain.</summary>
    public IReadOnlyList<double> Draws => Array.AsReadOnly(Values);

    /// <summary>The posterior mean.</summary>
    public double Mean => Vectors.Sum(Values) / Values.Length;

    /// <summary>The posterior standard deviation.</summary>
    public double StandardDeviation => ArrayStatistics.StandardDeviation(Values);

    /// <summary>The posterior median.</summary>
    public double Median => Quantile(0.5);

    /// <summary>The standard error of <see cref="Mean"/> that comes from having only so many draws.</summary>
    public double MonteCarloError =>
        StandardDeviation / Math.Sqrt(SampleSize(() => ChainDiagnostics.MeanSampleSize(Values, Chains)));

    /// <summary>
    /// The bulk effective sample size: how many independent draws would locate the centre as well as these do.
    /// </summary>
    public double EffectiveSampleSize => bulkSampleSize.Value;

    /// <summary>The lesser of the effective sample sizes of the 5% and 95% quantiles.</summary>
    public double TailEffectiveSampleSize => tailSampleSize.Value;

    /// <summary>
    /// The rank-normalised split R-hat. Above 1.01, the chains have not mixed. NaN for constant or non-finite draws.
    /// </summary>
    public double RHat => rHat.Value;

    /// <summary>
    /// Each chain's Geweke z, which compares its first tenth with its last half. Independent draws count as one chain.
    /// </summary>
    public IReadOnlyList<double> GewekeZ => [.. Values.Chunk(Values.Length / Chains).Select(chain => Geweke.Z(chain))];

    internal double[] Values { get; }

    internal PosteriorState Source => source;

    internal int Chains => Math.Max(source.Chains, 1);

    internal bool IsUndefined => Array.Exists(Values, double.IsNaN);

    private double DefinedCount => IsUndefined ? double.NaN : Values.Length;

    /// <summary>A quantile, interpolated between draws as R does by default.</summary>
    /// <param name="probability">The probability below it, from 0 to 1.</param>
    public double Quantile(double probability) => probability is >= 0 and <= 1
        ? OrderStatistics.Quantile(sorted.Value, probability)
        : throw GlmException.Of(
            $"The probability of a quantile must lie from 0 to 1, such as 0.5, but it is {probability}.");

    /// <summary>The central credible interval, which leaves the same probability in each tail.</summary>
    /// <param name="level">The probability inside it, such as 0.95.</param>
    public Interval Interval(double level = 0.95) => OrderStatistics.Central(sorted.Value, level);

    /// <summary>The shortest credible interval: the region of highest density if the posterior has one mode.</summary>
    /// <param name="level">The probability inside it, such as 0.95.</param>
    public Interval HighestDensityInterval(double level = 0.95) => OrderStatistics.Shortest(sorted.Value, level);

    /// <summary>The share of the draws that are greater than a value.</summary>
    /// <param name="value">The threshold.</param>
    public double ProbabilityAbove(double value) => double.IsNaN(value) ? value : Share(draw => draw > value);

    /// <summary>The share of the draws that are less than a value.</summary>
    /// <param name="value">The threshold.</param>
    public double ProbabilityBelow(double value) => double.IsNaN(value) ? value : Share(draw => draw < value);

    /// <summary>The posterior of this quantity less another, draw by draw.</summary>
    /// <param name="other">A quantity from the same <see cref="Posterior"/>.</param>
    public Marginal Minus(Marginal other) => Combine(other, "-", (a, b) => a - b);

    /// <summary>The posterior of the ratio of this quantity to another, draw by draw.</summary>
    /// <param name="other">A quantity from the same <see cref="Posterior"/>.</param>
    public Marginal DividedBy(Marginal other) => Combine(other, "/", (a, b) => a / b);

    /// <summary>The mean, standard deviation and central 95% interval.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Name)}: mean {TextTable.Number(Mean)}, SD {TextTable.Number(StandardDeviation)}, "
        + $"95% interval {Interval(0.95)}";

    internal void RequirePairedWith(Marginal other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (!ReferenceEquals(source.Draws, other.source.Draws))
        {
            throw GlmException.Of(
                $"'{Name}' and '{other.Name}' come from different posteriors, so their draws do not pair up.",
                $"Take both from one Posterior.");
        }
    }

    private double Share(Func<double, bool> holds) => Values.Count(holds) / DefinedCount;

    private double SampleSize(Func<double> ofChains) => source.Chains > 0 ? ofChains() : DefinedCount;

    private double QuantileSampleSize(double probability) =>
        ChainDiagnostics.QuantileSampleSize(Values, Chains, Quantile(probability));

    private Marginal Combine(Marginal other, string symbol, Func<double, double, double> operation)
    {
        RequirePairedWith(other);
        return new($"{Name} {symbol} {other.Name}", [.. Values.Zip(other.Values, operation)], source);
    }
}
