using BayesGlm.Draws;
using BayesGlm.Model;

namespace BayesGlm.Plots;

/// <summary>Whatever can predict a mean with an interval.</summary>
/// <param name="Label">Its name in a legend.</param>
/// <param name="Model">The model.</param>
/// <param name="Band">What kind of interval it gives.</param>
/// <param name="Predict">Takes rows, a multinomial's category and a level.</param>
internal sealed record CurveSource(
    string Label, ModelSpecification Model, string Band, Func<Dataset, string?, double, IEnumerable<Estimate>> Predict)
{
    public static CurveSource Of(string label, GlmFit fit) => new(
        label,
        fit.State.Model,
        fit.State.Prior is null ? "confidence" : "Wald",
        (rows, category, level) => (category is null ? fit.PredictMean(rows) : fit.PredictMean(rows, category))
            .Select(mean => new Estimate(mean.Estimate, mean.Interval(level))));

    public static CurveSource Of(string label, Posterior draws) => new(
        label,
        PosteriorMeans.ModelOf(draws.State),
        "credible",
        (rows, category, level) => (category is null ? draws.Predict(rows) : draws.Predict(rows, category))
            .Select(mean => Estimate.Of(mean, level)));
}
