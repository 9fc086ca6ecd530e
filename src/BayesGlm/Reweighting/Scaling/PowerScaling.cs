using BayesGlm.Reweighting;
using BayesGlm.Reweighting.Scaling;

namespace BayesGlm;

/// <summary>
/// How a posterior answers a slightly stronger or weaker prior or likelihood (Kallioinen, Paananen, Bürkner and
/// Vehtari, 2024).
/// </summary>
public sealed class PowerScaling
{
    private readonly Marginal anyOfTheDraws;
    private readonly ScaledFactor prior, likelihood;
    private readonly double threshold;

    internal PowerScaling(
        Posterior draws, ScaledFactor prior, ScaledFactor likelihood, double threshold, string[] inherited,
        Execution execution)
    {
        (this.prior, this.likelihood, this.threshold) = (prior, likelihood, threshold);
        anyOfTheDraws = draws.Marginals[0];
        var parameters = new QuantitySensitivity[draws.Marginals.Count];
        execution.ForEach(parameters.Length, (_, j) => parameters[j] = Of(draws.Marginals[j]));
        Parameters = new([.. draws.Marginals.Names], parameters, "parameter");
        Warnings = [.. inherited, .. OwnWarnings(ParetoSmoother.Threshold(draws.DrawCount))];
    }

    /// <summary>The coefficients, then any other parameters, then the spreads of any groups.</summary>
    public NamedList<QuantitySensitivity> Parameters { get; }

    /// <summary>The diagnoses, and reasons to distrust them, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The sensitivity of any other quantity, such as a prediction or one group's effect.</summary>
    /// <param name="quantity">A quantity of the same draws.</param>
    /// <exception cref="GlmException">It comes from another posterior.</exception>
    public QuantitySensitivity Of(Marginal quantity)
    {
        ArgumentNullException.ThrowIfNull(quantity);
        quantity.RequirePairedWith(anyOfTheDraws);
        double[] sorted = [.. quantity.Values];
        int[] order = [.. Enumerable.Range(0, sorted.Length)];
        Array.Sort(sorted, order);
        double To(ScaledFactor factor) =>
            double.IsFinite(sorted[^1] - sorted[0]) ? factor.Sensitivity(sorted, order) : double.NaN;
        return new(quantity.Name, To(prior), To(likelihood), threshold);
    }

    /// <summary>The table of sensitivities, followed by any warnings.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Prior", "Likelihood", "Diagnosis");
        foreach (QuantitySensitivity each in Parameters)
        {
            table.Add(each.Name, Invariant($"{each.Prior:F3}"), Invariant($"{each.Likelihood:F3}"), each.Verdict);
        }

        string heading = Invariant($"Sensitivity to power-scaling, judged against {threshold}");
        return string.Join(Environment.NewLine, [heading, "", table.ToString(), .. TextTable.Warnings(Warnings)]);
    }

    private IEnumerable<string> OwnWarnings(double highestK)
    {
        foreach ((string name, ScaledFactor factor) in new[] { ("prior", prior), ("likelihood", likelihood) })
        {
            if (factor.ParetoK > highestK)
            {
                string k = TextTable.Number(factor.ParetoK, 2);
                yield return $"The weights that scale the {name} have a Pareto k of {k}, "
                    + "so the sensitivities to it are unreliable. Take more draws, or sample under another prior.";
            }

            // The likelihood counts only towards a diagnosis that the prior has called for.
            if (factor.Noise > threshold / 2 && Parameters.Any(each => each.Diagnosis != SensitivityDiagnosis.None))
            {
                yield return Invariant($"Chance alone gives sensitivities to the {name} of about {factor.Noise:G2}, ")
                    + "so a diagnosis may be false. Four times the draws halve that.";
            }
        }

        string[] With(SensitivityDiagnosis diagnosis) =>
            [.. Parameters.Where(each => each.Diagnosis == diagnosis).Select(each => each.Name)];

        if (With(SensitivityDiagnosis.PriorDataConflict) is [_, ..] conflicts)
        {
            yield return $"The prior and the data may conflict over {Quoted.List(conflicts)}: both move the posterior. "
                + "Check that the prior says what you mean, in the units of the data.";
        }

        if (With(SensitivityDiagnosis.WeakLikelihood) is [_, ..] weak)
        {
            yield return $"The prior decides {Quoted.List(weak)}, on which the data say little beside it. "
                + "Report the prior with the result.";
        }
    }
}
