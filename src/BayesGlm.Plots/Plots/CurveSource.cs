using BayesGlm.Draws;
using BayesGlm.Model;

namespace BayesGlm.Plots;

/// <summary>Whatever can predict a mean with an interval.</summary>
/// <param name="Label">Its name in a legend.</param>
/// <param name="Model">The model.</param>
/// <param name="Band">What kind of interval it gives.</param>
/// <param name="Predict">Takes rows, any category or part, and a level.</param>
internal sealed record CurveSource(
    string Label, ModelSpecification Model, string Band, Func<Dataset, string?, double, IEnumerable<Estimate>> Predict)
{
    private const int MostExamples = 30;

    /// <summary>Whether the model was fitted with group effects, which the curve leaves at 0.</summary>
    public bool IsOfTypicalGroup => Model.Encoding.GroupTerms.Any();

    public Role Role { get; init; } = Role.Main;

    /// <summary>What a legend calls it beside a prior or a fit, if it has no label.</summary>
    public required string Kind { get; init; }

    /// <summary>For draws from a prior, the means of rows in a few of them; otherwise null.</summary>
    public Func<Dataset, string?, double[][]>? Examples { get; init; }

    /// <summary>These sources, and then any fit and prior that the options lay over them.</summary>
    public static CurveSource[] WithOverlays(CurveSource[] sources, CurvePlotOptions options)
    {
        CurveSource?[] overlays =
        [
            options.Fit is { } fit ? Of(Role.LabelOf(fit), fit) with { Role = Role.Fit } : null,
            options.Prior is { } prior ? Of("Prior", prior) with { Role = Role.Prior } : null,
        ];
        return overlays is [null, null] || sources is []
            ? sources
            : [.. sources.Select(Named), .. overlays.OfType<CurveSource>()];

        CurveSource Named(CurveSource source) => source.Label != ""
            ? source
            : source with { Label = source.Kind == overlays[0]?.Label ? "Fit" : source.Kind };
    }

    public static CurveSource Of(string label, GlmFit fit)
    {
        GlmFit typical = fit.Groups.Count > 0 ? fit.WithoutGroups() : fit;
        return new(label, typical.State.Model, fit.State.Prior is null ? "confidence" : "Wald", Predict)
        {
            Kind = Role.LabelOf(fit),
        };

        IEnumerable<Estimate> Predict(Dataset rows, string? category, double level) =>
            (category is null ? typical.PredictMean(rows) : typical.PredictMean(rows, category))
                .Select(mean => new Estimate(mean.Estimate, mean.Interval(level)));
    }

    public static CurveSource Of(string label, Posterior draws)
    {
        draws = draws.Groups.Count > 0 ? draws.WithoutGroups() : draws;
        return new(label, PosteriorMeans.ModelOf(draws.State), "credible", Predict)
        {
            Kind = Role.LabelOf(draws.State),
            Examples = draws.State.IsPrior ? Few : null,
        };

        IReadOnlyList<Marginal> Means(Dataset rows, string? category) =>
            category is null ? draws.Predict(rows) : draws.Predict(rows, category);

        IEnumerable<Estimate> Predict(Dataset rows, string? category, double level) =>
            Means(rows, category).Select(mean => Estimate.Of(mean, level));

        double[][] Few(Dataset rows, string? category)
        {
            int stride = 1 + ((draws.DrawCount - 1) / MostExamples);
            double[] Spaced(Marginal mean) => [.. mean.Values.Where((_, draw) => draw % stride == 0)];
            double[][] byRow = [.. Means(rows, category).Select(Spaced)];
            return [.. byRow[0].Select((_, draw) => Array.ConvertAll(byRow, row => row[draw]))];
        }
    }
}
