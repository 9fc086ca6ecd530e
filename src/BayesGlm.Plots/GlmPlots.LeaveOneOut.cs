using BayesGlm.Plots;
using ScottPlot;

namespace BayesGlm;

public static partial class GlmPlots
{
    /// <summary>
    /// Each row's or group's Pareto k, against the threshold above which importance sampling is unreliable. Those that
    /// were refitted are marked, and the worst are named.
    /// </summary>
    /// <param name="score">The result of <see cref="Glm.LeaveOneOut"/>.</param>
    public static Plot PlotParetoK(this LeaveOneOutScore score) => ParetoPlot.Draw(Given(score));
}
