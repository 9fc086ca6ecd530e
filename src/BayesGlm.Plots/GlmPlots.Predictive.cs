using BayesGlm.Plots;
using ScottPlot;

namespace BayesGlm;

public static partial class GlmPlots
{
    /// <summary>
    /// The distribution of the observed responses over those of their replicates: a rootogram for counts below
    /// 1,000, distribution functions for other counts and for amounts that may be exactly 0, and otherwise densities.
    /// </summary>
    /// <param name="draws">The posterior.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="options">The level of a rootogram's intervals, and the category of a multinomial.</param>
    /// <exception cref="GlmException">The family has no distribution, or a row cannot be replicated.</exception>
    public static Plot PlotReplicates(this Posterior draws, Dataset data, ReplicatePlotOptions? options = null) =>
        ReplicatePlot.Draw(Given(draws), Given(data), options ?? new());

    /// <summary>A histogram of a statistic's replicates, with its observed value and the tail probabilities.</summary>
    /// <exception cref="GlmException">The statistic is NaN somewhere, or its observed value is infinite.</exception>
    public static Plot PlotStatistic(this PredictiveCheck check) => StatisticPlot.Draw(Given(check));
}
