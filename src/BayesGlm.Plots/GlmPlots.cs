using System.Runtime.CompilerServices;
using BayesGlm.Plots;
using ScottPlot;

namespace BayesGlm;

/// <summary>
/// Plots of fits and posteriors. Each is a new ScottPlot plot, which can be restyled and saved as PNG or SVG.
/// </summary>
public static partial class GlmPlots
{
    /// <summary>
    /// The fitted mean against one column, with its confidence band, over the data. With group effects it is that of a
    /// typical group.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="column">The predictor on the horizontal axis. A factor gets an interval for each level.</param>
    /// <param name="options">The level, a second predictor, and where to hold the rest.</param>
    /// <exception cref="GlmException">The column is not a predictor, or there are too many levels to draw.</exception>
    public static Plot PlotCurve(this GlmFit fit, Dataset data, string column, CurvePlotOptions? options = null) =>
        CurvePlot.Draw([CurveSource.Of("", Given(fit))], Given(data), Given(column), options ?? new());

    /// <summary>The posterior median of the mean against one column, with its credible band, over the data.</summary>
    /// <param name="draws">The posterior.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="column">The predictor on the horizontal axis. A factor gets an interval for each level.</param>
    /// <param name="options">The level, a second predictor, and where to hold the rest.</param>
    /// <exception cref="GlmException">The column is not a predictor, or there are too many levels to draw.</exception>
    public static Plot PlotCurve(this Posterior draws, Dataset data, string column, CurvePlotOptions? options = null) =>
        CurvePlot.Draw([CurveSource.Of("", Given(draws))], Given(data), Given(column), options ?? new());

    /// <summary>The curves of several fits of one response, overlaid. More than two are drawn without bands.</summary>
    /// <param name="fits">Up to eight fits, each with its name in the legend.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="column">The predictor on the horizontal axis.</param>
    /// <param name="options">The level, a second predictor, and where to hold the rest.</param>
    /// <exception cref="GlmException">
    /// The responses differ, the column is not a predictor, or there is too much to draw.
    /// </exception>
    public static Plot PlotCurves(
        IEnumerable<(string Label, GlmFit Fit)> fits, Dataset data, string column, CurvePlotOptions? options = null) =>
        CurvePlot.Draw([.. Given(fits).Select(SourceOf)], Given(data), Given(column), options ?? new());

    /// <summary>The fitted curve under each prior, overlaid.</summary>
    /// <param name="sensitivity">The fits under up to eight priors.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="column">The predictor on the horizontal axis.</param>
    /// <param name="options">The level, a second predictor, and where to hold the rest.</param>
    /// <exception cref="GlmException">The column is not a predictor, or there is too much to draw.</exception>
    public static Plot PlotCurves(
        this PriorSensitivity sensitivity, Dataset data, string column, CurvePlotOptions? options = null) =>
        PlotCurves(Given(sensitivity).Labels.Zip(sensitivity.Fits), data, column, options);

    /// <summary>The coefficients with their Wald intervals. One that is aliased or infinite is labelled so.</summary>
    /// <exception cref="GlmException">A name is unknown, or there are more than 60 to draw.</exception>
    public static Plot PlotCoefficients(this GlmFit fit, CoefficientPlotOptions? options = null) =>
        Given(fit).State.IsPenalised
            ? throw GlmException.Of($"An elastic net's coefficients have no intervals to draw. Use PlotPath.")
            : CoefficientPlot.Draw([("", fit.Coefficients)], options ?? new(), fit.State.Model);

    /// <inheritdoc cref="PlotCoefficients(GlmFit, CoefficientPlotOptions?)"/>
    public static Plot PlotCoefficients(this EmpiricalBayesFit fit, CoefficientPlotOptions? options = null) =>
        CoefficientPlot.Draw([("", Given(fit).Coefficients)], options ?? new());

    /// <summary>The posterior medians of the coefficients, with their central intervals.</summary>
    /// <exception cref="GlmException">A name is unknown, or there are more than 60 to draw.</exception>
    public static Plot PlotCoefficients(this Posterior draws, CoefficientPlotOptions? options = null) =>
        CoefficientPlot.Draw(Given(draws), options ?? new());

    /// <summary>The coefficients and their Wald intervals under each prior, side by side.</summary>
    /// <exception cref="GlmException">
    /// A name is unknown, or there are more than 60 coefficients or eight priors to draw.
    /// </exception>
    public static Plot PlotCoefficients(this PriorSensitivity sensitivity, CoefficientPlotOptions? options = null)
    {
        var coefficients = Given(sensitivity).Fits.Select(fit => fit.Coefficients);
        return CoefficientPlot.Draw(
            [.. sensitivity.Labels.Zip(coefficients)], options ?? new(), sensitivity.Fits[0].State.Model);
    }

    /// <summary>Posterior means against τ or ξ, a line for each coefficient. Up to three get bands.</summary>
    /// <exception cref="GlmException">
    /// The priors differ in more than one fixed shrinkage, a name is unknown, or there are more than eight to draw.
    /// </exception>
    public static Plot PlotCoefficients(this ScaleSensitivity sensitivity, CoefficientPlotOptions? options = null) =>
        ScalePathPlot.Draw(Given(sensitivity), options ?? new());

    /// <summary>
    /// One effect of every level of a grouping factor, sorted, with its interval: a caterpillar plot. Up to 30 levels
    /// are named. Of more than 120, all the estimates are drawn, and 80 of the intervals.
    /// </summary>
    /// <param name="groups">One of a fit's <see cref="GlmFit.Groups"/>.</param>
    /// <param name="options">Which effect, and the probability that its intervals cover.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public static Plot PlotEffects(this GroupEffects groups, EffectPlotOptions? options = null) =>
        CaterpillarPlot.Draw(Given(groups), options ?? new());

    /// <summary>
    /// A caterpillar plot of the posterior medians of one effect, with their central intervals. If only summaries of
    /// the effects were kept, it has their means and normal intervals.
    /// </summary>
    /// <param name="groups">One of a posterior's <see cref="Posterior.Groups"/>.</param>
    /// <param name="options">Which effect, and the probability that its intervals cover.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public static Plot PlotEffects(this GroupPosterior groups, EffectPlotOptions? options = null) =>
        CaterpillarPlot.Draw(Given(groups), options ?? new());

    /// <summary>
    /// What a smooth adds to the linear predictor, with its band. A surface is cut at three values of one variable.
    /// </summary>
    /// <param name="smooth">One of a fit's <see cref="GlmFit.Smooths"/>.</param>
    /// <param name="options">The variable on the axis, and the probability that the band covers.</param>
    /// <exception cref="GlmException">The smooth has no such variable, or the fit has no covariance.</exception>
    public static Plot PlotSmooth(this SmoothEffect smooth, SmoothPlotOptions? options = null) =>
        SmoothPlot.Draw(Given(smooth), options ?? new());

    /// <summary>The residuals against the linear predictor, with their local means.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="options">
    /// The residuals: by default quantile ones where the model has them, else deviance ones.
    /// </param>
    /// <exception cref="GlmException">
    /// The kind does not suit the model, or a multinomial's category is not named.
    /// </exception>
    public static Plot PlotResiduals(this GlmFit fit, Dataset data, ResidualOptions? options = null) =>
        CheckPlots.Residuals(Given(fit), Given(data), options);

    /// <summary>The sorted residuals against the quantiles of a normal distribution: a Q-Q plot.</summary>
    /// <inheritdoc cref="PlotResiduals"/>
    public static Plot PlotNormalQuantiles(this GlmFit fit, Dataset data, ResidualOptions? options = null) =>
        CheckPlots.NormalQuantiles(Given(fit), Given(data), options);

    /// <summary>Each row's Cook's distance against its leverage. The three most influential are numbered.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="data">The fitted data.</param>
    /// <exception cref="GlmException">These are other data, or the fit has groups or is on the boundary.</exception>
    public static Plot PlotInfluence(this GlmFit fit, Dataset data) => CheckPlots.Influence(Given(fit), Given(data));

    /// <summary>The posterior density of one quantity, with its median and central interval.</summary>
    /// <exception cref="GlmException">The draws are undefined, or do not vary.</exception>
    public static Plot PlotDensity(this Marginal quantity, MarginalPlotOptions? options = null) =>
        new DistributionPlot(DistributionOf(Given(quantity)), options ?? new()).Density();

    /// <summary>The density that a belief gives a mean, with its median and central interval.</summary>
    /// <exception cref="GlmException">The belief is improper.</exception>
    public static Plot PlotDensity(this ConjugateDistribution belief, MarginalPlotOptions? options = null) =>
        new DistributionPlot(Distribution.Of(Given(belief)), options ?? new()).Density();

    /// <summary>The posterior distribution function of one quantity, with its median and central interval.</summary>
    /// <exception cref="GlmException">The draws are undefined, or do not vary.</exception>
    public static Plot PlotCdf(this Marginal quantity, MarginalPlotOptions? options = null) =>
        new DistributionPlot(DistributionOf(Given(quantity)), options ?? new()).Cdf();

    /// <summary>The draws of one quantity in the order they were made, with a colour for each chain.</summary>
    /// <exception cref="GlmException">The draws are undefined.</exception>
    public static Plot PlotTrace(this Marginal quantity) => MarginalPlots.Trace(Given(quantity));

    /// <summary>
    /// A histogram for each chain of its draws' ranks among all the draws. They are level if the chains have mixed.
    /// </summary>
    /// <exception cref="GlmException">The draws are undefined, or are not of 2 to 16 chains.</exception>
    public static Plot PlotRanks(this Marginal quantity) => RankPlot.Draw(Given(quantity));

    /// <summary>The draws of each pair of quantities against one another, with those that diverged marked.</summary>
    /// <param name="quantities">From two to six quantities of one posterior.</param>
    /// <exception cref="GlmException">They are too few or too many, undefined, or from two posteriors.</exception>
    public static Plot PlotPairs(this IEnumerable<Marginal> quantities) =>
        PairsPlot.Draw([.. Given(quantities).Select(quantity => Given(quantity))]);

    /// <summary>
    /// How far empirical Bayes moves each unit from its own value towards the regression, in order of the estimates.
    /// Of more than 30 units it draws 30, evenly spaced in rank from the first to the last.
    /// </summary>
    /// <param name="units">The rows of an empirical Bayes fit, or any of them.</param>
    /// <param name="options">The level, and the units' names.</param>
    /// <exception cref="GlmException">There are no units, or too few names.</exception>
    public static Plot PlotShrinkage(this IEnumerable<ShrunkUnit> units, ShrinkagePlotOptions? options = null) =>
        ShrinkagePlot.Draw(Given(units), options ?? new());

    private static Distribution DistributionOf(Marginal quantity) =>
        Distribution.Of(quantity, Role.LabelOf(quantity.Source));

    private static CurveSource SourceOf((string Label, GlmFit Fit) each) =>
        CurveSource.Of(Given(each.Label), Given(each.Fit));

    private static T Given<T>(T argument, [CallerArgumentExpression(nameof(argument))] string? name = null) =>
        argument ?? throw new ArgumentNullException(name);
}
