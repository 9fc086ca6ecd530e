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
    /// <summary>Whether the model was fitted with group effects, which the curve leaves at 0.</summary>
    public bool IsOfTypicalGroup => Model.Encoding.GroupTerms.Any();

    public static CurveSource Of(string label, GlmFit fit)
    {
        GlmFit typical = fit.Groups.Count > 0 ? fit.WithoutGroups() : fit;
        return new(label, typical.State.Model, fit.State.Prior is null ? "confidence" : "Wald", Predict);

        IEnumerable<Estimate> Predict(Dataset rows, string? category, double level) =>
            (category is null ? typical.PredictMean(rows) : typical.PredictMean(rows, category))
                .Select(mean => new Estimate(mean.Estimate, mean.Interval(level)));
    }

    public static CurveSource Of(string label, Posterior draws)
    {
        draws = draws.Groups.Count > 0 ? draws.WithoutGroups() : draws;
        return new(label, PosteriorMeans.ModelOf(draws.State), "credible", Predict);

        IEnumerable<Estimate> Predict(Dataset rows, string? category, double level) =>
            (category is null ? draws.Predict(rows) : draws.Predict(rows, category))
                .Select(mean => Estimate.Of(mean, level));
    }
}
