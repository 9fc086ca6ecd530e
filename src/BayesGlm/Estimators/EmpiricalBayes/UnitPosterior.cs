using BayesGlm.Priors.Beliefs;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>The posterior of a unit's true mean: one conjugate distribution, or a mixture of them over λ.</summary>
internal sealed class UnitPosterior(ConjugateForm form, double[] weights, UnitDistribution[] parts)
{
    /// <summary>The probabilities of lying at or below a value, and above it.</summary>
    public TailAreas Areas(double value)
    {
        double lower = 0, upper = 0;
        for (int k = 0; k < parts.Length; k++)
        {
            TailAreas areas = parts[k].Areas(form, value);
            lower += weights[k] * areas.Lower;
            upper += weights[k] * areas.Upper;
        }

        // The weights add up to 1 only to rounding.
        return new(lower / (lower + upper), upper / (lower + upper));
    }

    public double Quantile(TailAreas wanted)
    {
        if (parts.Length == 1)
        {
            return parts[0].Quantile(form, wanted);
        }

        double Excess(double value) =>
            wanted.Lower < wanted.Upper ? Areas(value).Lower - wanted.Lower : wanted.Upper - Areas(value).Upper;

        // Mass at an end of the range, as below the threshold of Whittemore's link, leaves no root.
        (double least, double most) = form.Range;
        if (double.IsFinite(least) && Excess(Math.BitIncrement(least)) >= 0)
        {
            return least;
        }

        if (double.IsFinite(most) && Excess(Math.BitDecrement(most)) <= 0)
        {
            return most;
        }

        UnitDistribution heaviest = parts[Array.IndexOf(weights, weights.Max())];
        double start = form.Scale(heaviest.Quantile(form, wanted));
        double step = form.Variance.Scale == MeanScale.Plain ? 1 / Math.Sqrt(heaviest.Size) : 0.1;
        double root = RisingRoot.Find(scaled => Excess(form.Mean(scaled)), double.IsFinite(start) ? start : 0, step);
        return form.Mean(root);
    }
}
