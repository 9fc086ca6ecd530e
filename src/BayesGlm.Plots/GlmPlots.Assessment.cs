using BayesGlm.Plots;
using ScottPlot;

namespace BayesGlm;

public static partial class GlmPlots
{
    /// <summary>The actual and the expected rate in bins of equal exposure, from the best risks to the worst.</summary>
    /// <param name="assessment">The result of <see cref="GlmFit.Assess(Dataset)"/>.</param>
    /// <param name="bins">The most bins, as in <see cref="Assessment.Calibration"/>.</param>
    /// <exception cref="GlmException">The family is multinomial, or there are more than 60 bins.</exception>
    public static Plot PlotLift(this Assessment assessment, int bins = 10) =>
        ExperiencePlots.Lift(Given(assessment), bins);

    /// <summary>The actual against the expected rate of those bins, about the line on which they agree.</summary>
    /// <inheritdoc cref="PlotLift" path="/param"/>
    /// <exception cref="GlmException">The family is multinomial.</exception>
    public static Plot PlotCalibration(this Assessment assessment, int bins = 10) =>
        ExperiencePlots.Calibration(Given(assessment), bins);

    /// <summary>The actual and the expected rate at each level of a column.</summary>
    /// <param name="assessment">The result of <see cref="GlmFit.Assess(Dataset)"/>.</param>
    /// <param name="column">A column or a factor, as in <see cref="Assessment.ActualAgainstExpected"/>.</param>
    /// <exception cref="GlmException">
    /// The family is multinomial, there is no such column, or it has more than 60 levels.
    /// </exception>
    public static Plot PlotActualAgainstExpected(this Assessment assessment, string column) =>
        ExperiencePlots.ByLevel(Given(assessment), column);
}
