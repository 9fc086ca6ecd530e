namespace BayesGlm;

/// <summary>The posterior of one quantity, from a formula or a quadrature and so free of Monte Carlo error.</summary>
public sealed class ExactMarginal
{
    /// <summary>No normal has any probability beyond this many standard deviations, in double precision.</summary>
    private const double Reach = 40;

    private const int Bisections = 120;

    private readonly Interval support;
    private readonly Func<double, double> distribution;

    internal ExactMarginal(
        string name, double mean, double variance, Interval support, Func<double, double> distribution)
    {
        Name = name;
        Mean = mean;
        StandardDeviation = Math.Sqrt(variance);
        (this.support, this.distribution) = (support, distribution);
    }

    /// <summary>The name of the quantity.</summary>
    public string Name { get; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; }

    /// <summary>The posterior standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>A posterior quantile.</summary>
    /// <param name="probability">The probability below it, strictly between 0 and 1.</param>
    public double Quantile(double probability)
    {
        if (probability is not (> 0 and < 1))
        {
            throw GlmException.Of(
                $"The probability of a quantile must lie between 0 and 1, such as 0.5, but it is {probability}.");
        }

        (double lower, double upper) = support;
        for (int i = 0; i < Bisections && upper - lower > 1e-13 * StandardDeviation; i++)
        {
            double middle = (lower + upper) / 2;
            (lower, upper) = distribution(middle) < probability ? (middle, upper) : (lower, middle);
        }

        return (lower + upper) / 2;
    }

    /// <summary>The central credible interval.</summary>
    /// <param name="level">The probability inside it, such as 0.95.</param>
    public Interval Interval(double level = 0.95)
    {
        double tail = BayesGlm.Interval.TailOf(level);
        return new(Quantile(tail), Quantile(1 - tail));
    }

    /// <summary>The probability that the quantity is less than a value.</summary>
    /// <param name="value">The threshold.</param>
    public double ProbabilityBelow(double value) => value switch
    {
        double.NaN => value,
        _ when value <= support.Lower => 0,
        _ when value >= support.Upper => 1,
        _ => Math.Min(distribution(value), 1),
    };

    /// <summary>The probability that the quantity is greater than a value.</summary>
    /// <param name="value">The threshold.</param>
    public double ProbabilityAbove(double value) => 1 - ProbabilityBelow(value);

    /// <summary>The mean and standard deviation.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Name)}: mean {TextTable.Number(Mean)}, SD {TextTable.Number(StandardDeviation)}";

    /// <summary>A mixture of normals, whose weights sum to 1.</summary>
    internal static ExactMarginal OfNormals(string name, double[] weights, double[] means, double[] variances)
    {
        double Average(Func<int, double> value) => weights.Select((weight, k) => weight * value(k)).Sum();

        double mean = Average(k => means[k]);
        double reach = Reach * Math.Sqrt(variances.Max());
        return new(
            name,
            mean,
            Average(k => variances[k] + (means[k] - mean) * (means[k] - mean)),
            new(means.Min() - reach, means.Max() + reach),
            value => Average(k => Tails.NormalLower((value - means[k]) / Math.Sqrt(variances[k]))));
    }
}
