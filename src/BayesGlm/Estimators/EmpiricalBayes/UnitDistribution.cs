using BayesGlm.Priors.Beliefs;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>The conjugate distribution of a unit's true mean.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Size">Its weight; not finite if it is a point.</param>
/// <param name="Complement">
/// The failures that go with that mean: for a probability 1 less it, with all its digits, and for a negative binomial
/// the family's size for each unit of exposure.
/// </param>
internal readonly record struct UnitDistribution(double Mean, double Size, double Complement)
{
    private bool IsPoint => !double.IsFinite(Size);

    private ConjugateParameters Parameters => new(Size * Mean, Size) { Failures = Size * Complement };

    public double Quantile(ConjugateForm form, TailAreas areas)
    {
        if (IsPoint)
        {
            return Mean;
        }

        if (HasDensity(form))
        {
            return form.Mean(form.Quantile(areas, Parameters));
        }

        return areas.Lower < areas.Upper ? form.Range.Lower : form.Range.Upper;
    }

    /// <summary>The probabilities of lying at or below a value, and above it.</summary>
    public TailAreas Areas(ConjugateForm form, double value)
    {
        if (IsPoint)
        {
            return TailAreas.FromUpper(Mean > value ? 1 : 0);
        }

        if (value <= form.Range.Lower || value >= form.Range.Upper)
        {
            return TailAreas.FromUpper(value <= form.Range.Lower ? 1 : 0);
        }

        return HasDensity(form) ? form.Areas(form.Scale(value), Parameters) : TailAreas.FromUpper(Math.Min(Mean, 1));
    }

    /// <summary>A probability can be so uncertain that it has none, and lies at 0 and 1.</summary>
    private bool HasDensity(ConjugateForm form) => form.Margin(Parameters) > 0;
}
