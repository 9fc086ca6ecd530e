using BayesGlm.Text;

namespace BayesGlm.Plots;

/// <summary>The distribution of one quantity, known through draws or through exact quantiles.</summary>
/// <param name="Name">The quantity.</param>
/// <param name="Label">What kind of distribution it is, as a legend says it.</param>
/// <param name="Quantile">Its quantile function.</param>
/// <param name="Values">Its draws, or else evenly spaced quantiles, in order.</param>
/// <param name="DensityOver">Its density, to be read within a range.</param>
internal sealed record Distribution(
    string Name,
    string Label,
    Func<double, double> Quantile,
    double[] Values,
    Func<Interval, Func<double, double>> DensityOver)
{
    /// <summary>An exact distribution is known at so many quantiles, out to these odds on each side.</summary>
    private const int Knots = 600, Odds = 100_000;

    /// <summary>Whether the values are draws.</summary>
    public bool IsDrawn { get; private init; }

    public Estimate Summary(double level) =>
        new(Quantile(0.5), new(Quantile(Interval.TailOf(level)), Quantile(1 - Interval.TailOf(level))));

    public double ShareBeyond(Interval range) => (double)Values.Count(value => !range.Contains(value)) / Values.Length;

    public static Distribution Of(Marginal quantity, string label)
    {
        MarginalPlots.RequireDefined(quantity);
        double[] sorted = [.. quantity.Values.Order()];
        return new(quantity.Name, label, quantity.Quantile, sorted, range => new KernelDensity(quantity, range).At)
        {
            IsDrawn = true,
        };
    }

    public static Distribution Of(ConjugateDistribution belief) => Exact("Mean", "Prior", belief.Quantile);

    /// <summary>The distribution whose central intervals are a coefficient's: normal or t, on its own scale.</summary>
    public static Distribution Of(Coefficient fitted)
    {
        return double.IsFinite(fitted.Estimate) && fitted.StandardError is > 0 and < double.PositiveInfinity
            ? Exact(fitted.Name, "Fit's approximation", Quantile)
            : throw GlmException.Of(
                $"The fit has no finite estimate and standard error of {Quoted.Text(fitted.Name)} to draw.",
                $"Leave it out, or fit under a prior.");

        double Quantile(double probability) => probability switch
        {
            < 0.5 => fitted.Interval(1 - (2 * probability)).Lower,
            > 0.5 => fitted.Interval((2 * probability) - 1).Upper,
            _ => fitted.Estimate,
        };
    }

    /// <summary>The density between two close quantiles is their probability over their distance.</summary>
    private static Distribution Exact(string name, string label, Func<double, double> quantile)
    {
        double[] shares = [.. Enumerable.Range(0, Knots + 1)
            .Select(knot => 1 / (1 + Math.Pow(Odds, 1 - (2.0 * knot / Knots))))];
        double[] knots = Array.ConvertAll(shares, share => quantile(share));
        int[] gaps = [.. Enumerable.Range(0, Knots).Where(k => knots[k + 1] - knots[k] is > 1e-300 and < 1e300)];
        double[] middles = Array.ConvertAll(gaps, k => (knots[k] + knots[k + 1]) / 2);
        double[] densities = Array.ConvertAll(gaps, k => (shares[k + 1] - shares[k]) / (knots[k + 1] - knots[k]));
        int count = MarginalPlots.MostPoints;
        double[] values = [.. Enumerable.Range(0, count).Select(k => Between(shares, knots, (k + 0.5) / count))];
        return new(name, label, quantile, values, _ => x => Between(middles, densities, x));
    }

    private static double Between(double[] places, double[] values, double at)
    {
        int next = Array.BinarySearch(places, at) is var found && found < 0 ? ~found : found;
        return next == 0 || next == places.Length
            ? values[Math.Max(next - 1, 0)]
            : double.Lerp(values[next - 1], values[next], (at - places[next - 1]) / (places[next] - places[next - 1]));
    }
}
