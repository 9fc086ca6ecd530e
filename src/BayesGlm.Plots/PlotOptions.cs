namespace BayesGlm;

/// <summary>Which fitted curves are drawn.</summary>
public sealed class CurvePlotOptions
{
    /// <summary>The probability that the band covers at each point; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>A predictor with at most eight values, each of which gets a curve and a colour.</summary>
    public string? By { get; init; }

    /// <summary>
    /// One row of values at which to hold other columns. Those it lacks are held at their median or commonest level.
    /// </summary>
    public Dataset? At { get; init; }

    /// <summary>
    /// The one category to draw, where by default each gets a curve; or a part, such as <c>zero</c> or <c>sigma</c>, to
    /// draw in place of the mean.
    /// </summary>
    public string? Category { get; init; }

    /// <summary>Whether the horizontal axis is logarithmic, as for doses.</summary>
    public bool LogScale { get; init; }

    /// <summary>Draws from the prior, whose median curve and band are added in grey.</summary>
    public Posterior? Prior { get; init; }

    /// <summary>A fit whose curve and band are added as dashed lines, to set beside a posterior.</summary>
    public GlmFit? Fit { get; init; }
}

/// <summary>Which coefficients are drawn.</summary>
public sealed class CoefficientPlotOptions
{
    /// <summary>The probability that each interval covers; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The coefficients, from the top down. By default, all but intercepts and thresholds.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>Draws from the prior, whose medians and intervals are added in grey.</summary>
    public Posterior? Prior { get; init; }

    /// <summary>A fit whose estimates and Wald intervals are added, to set beside a posterior.</summary>
    public GlmFit? Fit { get; init; }
}

/// <summary>Which effect of a grouping factor is drawn.</summary>
public sealed class EffectPlotOptions
{
    /// <summary>The probability that each interval covers; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>One of the names in <see cref="GroupEffects.StandardDeviations"/>. By default, the first.</summary>
    public string? Name { get; init; }
}

/// <summary>How a smooth is drawn.</summary>
public sealed class SmoothPlotOptions
{
    /// <summary>The probability that the band covers at each point; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The variable of a surface that lies on the horizontal axis. By default, the first.</summary>
    public string? Along { get; init; }
}

/// <summary>How the posterior of one quantity is drawn.</summary>
public sealed class MarginalPlotOptions
{
    /// <summary>The probability inside the central interval that is marked; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The same quantity in draws from the prior, which is added as a dotted line.</summary>
    public Marginal? Prior { get; init; }

    /// <summary>The same quantity in a fit, whose normal or t approximation is added as a dashed line.</summary>
    public Coefficient? Fit { get; init; }
}

/// <summary>How shrunk units are drawn.</summary>
public sealed class ShrinkagePlotOptions
{
    /// <summary>The probability that each interval covers; 0.95 by default.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// A name for each row of the data, such as <c>data.Texts("county")</c>. By default rows are numbered from 1.
    /// </summary>
    public IReadOnlyList<string?>? Names { get; init; }

    /// <summary>The category of a multinomial to draw. By default all those of the units are drawn together.</summary>
    public string? Category { get; init; }
}
