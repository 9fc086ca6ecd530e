using BayesGlm.Inference.Hypotheses;

namespace BayesGlm;

/// <summary>
/// A chi-square test, or an F test where the dispersion or the covariance is estimated. A test that group effects have
/// no variance refers to a mixture of chi-squares, which its summary names.
/// </summary>
public sealed class HypothesisTest
{
    /// <summary>
    /// From a chi-square, already divided by the dispersion. With residual degrees of freedom it becomes an F.
    /// </summary>
    internal HypothesisTest(
        double chiSquare, int degreesOfFreedom, double? denominatorDegreesOfFreedom, string[]? warnings = null)
    {
        Warnings = Array.AsReadOnly(warnings ?? []);
        DegreesOfFreedom = degreesOfFreedom;
        DenominatorDegreesOfFreedom = denominatorDegreesOfFreedom;
        Statistic = denominatorDegreesOfFreedom is null ? chiSquare : chiSquare / degreesOfFreedom;
        double denominator = denominatorDegreesOfFreedom ?? double.PositiveInfinity;
        PValue = Tails.FisherUpper(chiSquare / degreesOfFreedom, degreesOfFreedom, denominator);
    }

    internal HypothesisTest(double statistic, ChiBarSquare mixture)
    {
        Warnings = [];
        Mixture = mixture;
        DegreesOfFreedom = mixture.DegreesOfFreedom;
        Statistic = statistic;
        PValue = mixture.Upper(statistic);
    }

    /// <summary>The chi-square statistic, or F if there are <see cref="DenominatorDegreesOfFreedom"/>.</summary>
    public double Statistic { get; }

    /// <summary>The number of independent restrictions tested.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The denominator's degrees of freedom in an F test; null in a chi-square test.</summary>
    public double? DenominatorDegreesOfFreedom { get; }

    /// <summary>The probability of a statistic at least as large, if the restrictions hold.</summary>
    public double PValue { get; }

    /// <summary>
    /// Ways in which this result may mislead, in plain words, with those of its fit. The summary prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The reference distribution, where the hypothesis lies on a boundary.</summary>
    internal ChiBarSquare? Mixture { get; }

    /// <summary>The name of the reference distribution, with its degrees of freedom.</summary>
    internal string Distribution => DenominatorDegreesOfFreedom is { } denominator
        ? Invariant($"F({DegreesOfFreedom}, {denominator:G6})")
        : Mixture?.Name ?? Invariant($"chi-square({DegreesOfFreedom})");

    /// <summary>The statistic, its degrees of freedom and the p-value, and then any warnings.</summary>
    public override string ToString()
    {
        string line = $"{Distribution} = {TextTable.Number(Statistic)}, p = {TextTable.Number(PValue, 3)}";
        string[] notes = Mixture is null ? [] : [Mixture.Definition];
        return string.Join(Environment.NewLine, [line, .. notes, .. TextTable.Warnings(Warnings)]);
    }
}
