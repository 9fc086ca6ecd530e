using BayesGlm.Draws;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The part that a series plays. A prior, and a fit laid over a plot, look alike in every plot.</summary>
internal sealed class Role(Color? colour, LinePattern pattern)
{
    public static Role Main { get; } = new(null, LinePattern.Solid);

    public static Role Prior { get; } = new(Color.FromHex("#A0A0A0"), LinePattern.Dotted);

    public static Role Fit { get; } = new(Chart.Colour(1), LinePattern.DenselyDashed);

    public LinePattern Pattern => pattern;

    /// <summary>What a legend calls a fit beside a posterior or a prior.</summary>
    public static string LabelOf(GlmFit fit) => fit.State.Prior is null ? "Fit without a prior" : "Posterior mode";

    public static string LabelOf(PosteriorState draws) => draws.IsPrior ? "Prior" : "Posterior";

    /// <summary>Its own colour, or else the palette's. The fit's colour is then given up to a second series.</summary>
    public Color Colour(int index, int series = 1) =>
        this == Fit && series > 1 ? Chart.Ink : colour ?? Chart.Colour(index);
}
