namespace BayesGlm;

/// <summary>A one-sided score test of whether counts vary more than their family allows.</summary>
public sealed class OverdispersionTest
{
    internal OverdispersionTest(double ratio, double statistic, string[] warnings) =>
        (Ratio, Statistic, Warnings) = (ratio, statistic, Array.AsReadOnly(warnings));

    /// <summary>Pearson's statistic over the residual degrees of freedom: near 1 without overdispersion.</summary>
    public double Ratio { get; }

    /// <summary>
    /// The standardised score: about standard normal without overdispersion, and negative for too little variation.
    /// </summary>
    public double Statistic { get; }

    /// <summary>The probability of a statistic at least as large, without overdispersion.</summary>
    public double PValue => Tails.NormalLower(-Statistic);

    /// <summary>
    /// Ways in which this result may mislead, in plain words, with those of its fit. The summary prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The ratio, the statistic and the p-value, and then any warnings.</summary>
    public override string ToString()
    {
        string test = $"z = {TextTable.Number(Statistic)}, one-sided p = {TextTable.Number(PValue, 3)}";
        string line = $"Pearson ratio = {TextTable.Number(Ratio)}, {test}";
        return string.Join(Environment.NewLine, [line, .. TextTable.Warnings(Warnings)]);
    }
}
