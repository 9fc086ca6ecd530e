using BayesGlm.Plots;
using ScottPlot;

namespace BayesGlm;

public static partial class GlmPlots
{
    /// <summary>
    /// Each coefficient, times the standard deviation of its column, as λ falls. Those that end largest are named.
    /// </summary>
    /// <param name="path">The result of <see cref="Glm.FitPath"/>.</param>
    public static Plot PlotPath(this PenaltyPath path) => PenaltyPathPlot.Coefficients(Given(path));

    /// <summary>The cross-validated deviance as λ falls, with its standard error and the two chosen fits.</summary>
    /// <param name="path">The result of <see cref="Glm.FitPath"/>.</param>
    /// <exception cref="GlmException">The path was not cross-validated.</exception>
    public static Plot PlotCrossValidation(this PenaltyPath path) => PenaltyPathPlot.CrossValidation(Given(path));
}
