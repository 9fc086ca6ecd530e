using System.Collections;
using BayesGlm.EmpiricalBayes;
using BayesGlm.Numerics;
using BayesGlm.Priors;

namespace BayesGlm;

/// <summary>
/// What is believed of one unit's true mean once it has been shrunk towards the regression. Values are on the scale of the
/// mean: a probability for a binomial, and for Poisson counts a rate for each unit of exposure.
/// </summary>
public sealed class ShrunkUnit
{
    private readonly UnitResult result;
    private readonly ConjugateForm form;

    internal ShrunkUnit(UnitResult result, ConjugateForm form) => (this.result, this.form) = (result, form);

    /// <summary>The unit's row in its data set, counted from 0.</summary>
    public int SourceIndex => result.SourceIndex;

    /// <summary>The unit's own proportion, rate or response; NaN for a unit without data.</summary>
    public double Observed => result.Observed;

    /// <summary>The regression's mean for such a unit.</summary>
    public double PriorMean => result.PriorMean;

    /// <summary>The weight on <see cref="PriorMean"/>, from 0 to 1. The rest is on <see cref="Observed"/>.</summary>
    public double Shrinkage => result.Shrinkage;

    /// <summary>The posterior mean: the empirical Bayes estimate.</summary>
    public double Mean => result.Mean;

    /// <summary>The posterior variance if the estimated prior were the true one.</summary>
    public double ConditionalVariance => result.ConditionalVariance;

    /// <summary>
    /// The variance of Kass and Steffey (1989), which adds the doubt about the estimated prior.
    /// For a unit without data it also allows for the error in the prior's spread.
    /// </summary>
    public double Variance => result.Variance;

    private ConjugateParameters Parameters => new(result.Size * Mean, result.Size) { Failures = result.Size * result.Complement };

    /// <summary>Whether the distribution has a density. If not, it is a point, or a probability so uncertain that it lies at 0 and 1.</summary>
    private bool IsSpread => double.IsFinite(result.Size) && form.Margin(Parameters) > 0;

    /// <summary>
    /// The central interval of the beta, gamma, normal or inverse gamma distribution that has this <see cref="Mean"/> and
    /// <see cref="Variance"/>. It stays inside the mean's range.
    /// </summary>
    /// <param name="level">The probability that it holds the unit's true mean.</param>
    public Interval Interval(double level = 0.95)
    {
        double tail = BayesGlm.Interval.TailOf(level);
        return IsSpread ? new(form.Mean(form.Quantile(TailAreas.FromLower(tail), Parameters)), form.Mean(form.Quantile(TailAreas.FromUpper(tail), Parameters)))
            : Variance > 0 ? form.Range
            : Variance == 0 ? new(Mean, Mean)
            : new(double.NaN, double.NaN);
    }

    /// <summary>The probability that the unit's true mean exceeds a threshold, under the same distribution as <see cref="Interval"/>.</summary>
    /// <param name="threshold">A value on the scale of <see cref="Mean"/>.</param>
    public double ProbabilityAbove(double threshold) =>
        double.IsNaN(threshold) ? throw new GlmException("The threshold must be a number, but it is NaN.")
        : double.IsNaN(Variance) ? double.NaN
        : Variance == 0 ? (Mean > threshold ? 1 : 0)
        : threshold <= form.Range.Lower ? 1
        : threshold >= form.Range.Upper ? 0
        : IsSpread ? form.Areas(form.Scale(threshold), Parameters).Upper
        : Math.Min(Mean, 1);

    /// <summary>The row, its observed value, and its posterior mean and standard deviation.</summary>
    public override string ToString() =>
        $"{Dataset.RowName(SourceIndex)}: observed {TextTable.Number(Observed)}, mean {TextTable.Number(Mean)} (SD {TextTable.Number(Math.Sqrt(Variance))})";
}

/// <summary>Results kept as one array, which become objects only as they are read.</summary>
internal sealed class ShrunkUnits(UnitResult[] results, Family family) : IReadOnlyList<ShrunkUnit>
{
    private readonly ConjugateForm form = new(family.VarianceFunction);

    public int Count => results.Length;

    public ShrunkUnit this[int index] => (uint)index < (uint)results.Length
        ? new(results[index], form)
        : throw new ArgumentOutOfRangeException(nameof(index), index, FormattableString.Invariant($"There are {results.Length} units."));

    public IEnumerator<ShrunkUnit> GetEnumerator() => results.Select(result => new ShrunkUnit(result, form)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
