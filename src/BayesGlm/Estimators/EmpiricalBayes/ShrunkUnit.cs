using BayesGlm.Estimators.EmpiricalBayes;

namespace BayesGlm;

/// <summary>
/// What is believed of one unit's true mean once it has been shrunk towards the regression. Values are on the scale of
/// the mean: a probability for a binomial or for one category of a multinomial, and for counts a rate for each unit of
/// exposure.
/// </summary>
public sealed class ShrunkUnit
{
    private readonly ShrunkUnits units;
    private readonly int index;

    internal ShrunkUnit(ShrunkUnits units, int index) => (this.units, this.index) = (units, index);

    /// <summary>The unit's row in its data set, counted from 0.</summary>
    public int SourceIndex => Result.SourceIndex;

    /// <summary>The category of a multinomial whose probability this is; null for any other family.</summary>
    public string? Category => units.CategoryOf(index);

    /// <summary>The unit's own proportion, rate or response; NaN for a unit without data.</summary>
    public double Observed => Result.Observed;

    /// <summary>
    /// The regression's mean for such a unit; with λ integrated out, its average as it counts in <see cref="Mean"/>.
    /// </summary>
    public double PriorMean => Result.PriorMean;

    /// <summary>The weight on <see cref="PriorMean"/>, from 0 to 1. The rest is on <see cref="Observed"/>.</summary>
    public double Shrinkage => Result.Shrinkage;

    /// <summary>The posterior mean: the empirical Bayes estimate.</summary>
    public double Mean => Result.Mean;

    /// <summary>
    /// The posterior variance if the estimated prior were the true one; with λ integrated out, its average over λ.
    /// </summary>
    public double ConditionalVariance => Result.ConditionalVariance;

    /// <summary>
    /// The variance of Kass and Steffey (1989), which adds the doubt about the estimated prior.
    /// For a unit without data it also allows for the error in the prior's spread. With λ integrated out it is the
    /// posterior variance.
    /// </summary>
    public double Variance => Result.Variance;

    /// <summary>The row, and any category.</summary>
    internal string Label => Category is null ? Quoted.Row(SourceIndex) : $"{Quoted.Row(SourceIndex)}, {Category}";

    private ref readonly UnitResult Result => ref units.ResultOf(index);

    /// <summary>
    /// The central interval of the distribution of the prior's kind that has this <see cref="Mean"/> and
    /// <see cref="Variance"/>, or with λ integrated out, of the mixture of them that has. It stays inside the mean's
    /// range.
    /// </summary>
    /// <param name="level">The probability that it holds the unit's true mean.</param>
    public Interval Interval(double level = 0.95)
    {
        double tail = BayesGlm.Interval.TailOf(level);
        if (double.IsNaN(Variance))
        {
            return new(double.NaN, double.NaN);
        }

        UnitPosterior posterior = units.PosteriorOf(index);
        return new(posterior.Quantile(TailAreas.FromLower(tail)), posterior.Quantile(TailAreas.FromUpper(tail)));
    }

    /// <summary>
    /// The probability that the unit's true mean exceeds a threshold, under the same distribution as
    /// <see cref="Interval"/>.
    /// </summary>
    /// <param name="threshold">A value on the scale of <see cref="Mean"/>.</param>
    public double ProbabilityAbove(double threshold)
    {
        if (double.IsNaN(threshold))
        {
            throw new GlmException("The threshold must be a number, but it is NaN.");
        }

        return double.IsNaN(Variance) ? double.NaN : units.PosteriorOf(index).Areas(threshold).Upper;
    }

    /// <summary>The row, its observed value, and its posterior mean and standard deviation.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Label)}: observed {TextTable.Number(Observed)}, "
        + $"mean {TextTable.Number(Mean)} (SD {TextTable.Number(Math.Sqrt(Variance))})";
}
