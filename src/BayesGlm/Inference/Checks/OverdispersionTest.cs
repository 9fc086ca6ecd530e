using BayesGlm.Numerics;

namespace BayesGlm;

/// <summary>A one-sided score test of whether counts vary more than their family allows.</summary>
public sealed class OverdispersionTest
{
    internal OverdispersionTest(double ratio, double statistic) => (Ratio, Statistic) = (ratio, statistic);

    /// <summary>Pearson's statistic over the residual degrees of freedom, which is near 1 without overdispersion.</summary>
    public double Ratio { get; }

    /// <summary>The score over its standard deviation. It is about standard normal without overdispersion, and negative for too little variation.</summary>
    public double Statistic { get; }

    /// <summary>The probability of a statistic at least as large, without overdispersion.</summary>
    public double PValue => Tails.NormalLower(-Statistic);

    /// <summary>The ratio, the statistic and the p-value.</summary>
    public override string ToString() => $"Pearson ratio = {TextTable.Number(Ratio)}, z = {TextTable.Number(Statistic)}, one-sided p = {TextTable.Number(PValue, 3)}";
}
