using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Correlated;

/// <summary>The solution of a model's estimating equations.</summary>
/// <param name="Mode">The mode of independent rows, moved to that solution and with its information.</param>
/// <param name="Pattern">The form of the correlation.</param>
/// <param name="Parameter">The estimate of its parameter.</param>
/// <param name="Scores">See <see cref="EstimatingFunction.Scores"/>.</param>
/// <param name="Warnings">Those of the mode and of the correlation.</param>
internal sealed record CorrelatedMode(
    Mode Mode, CorrelationPattern Pattern, double Parameter, double[] Scores, string[] Warnings)
{
    public double Correlation => Pattern.Correlation(Parameter);

    /// <summary>The equations at this correlation, for the same rows with whole clusters reweighted.</summary>
    public IObjective EquationsOf(LogPosterior reweighted, Execution execution) =>
        new EstimatingFunction(reweighted, Pattern, execution) { Held = Parameter };
}
