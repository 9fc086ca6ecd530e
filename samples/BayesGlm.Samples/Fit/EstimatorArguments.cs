using System.CommandLine;

namespace BayesGlm.Samples.Fit;

/// <summary>The options that choose an estimator and tune it.</summary>
internal sealed class EstimatorArguments
{
    private readonly ChoiceOption<Func<ParseResult, Glm, object>> estimator;

    private readonly Option<bool> allowLimitingFit = new("--allow-limiting-fit")
    {
        Description = "Print the limiting fit if the data are separated or the maximum is on a boundary.",
    };

    private readonly Option<bool> allowUnconverged = new("--allow-unconverged") { Description = "Print the last point if no maximum is reached." };

    private readonly Option<int?> draws = new("--draws") { Description = "The number of posterior draws." };

    private readonly Option<int?> seed = new("--seed") { Description = "The seed of the draws; by default a new one, which is printed." };

    public EstimatorArguments() => estimator = new(
        "--estimator",
        "What to compute; by default the mode, which with no prior is the maximum-likelihood fit.",
        ("mode", _ => Mode),
        ("sample", _ => Sample));

    public Option[] Options => [estimator, allowLimitingFit, allowUnconverged, draws, seed];

    /// <summary>The estimator's result, whose text is its summary.</summary>
    public object Estimate(ParseResult line, Glm model) => (line.GetValue(estimator) ?? Mode)(line, model);

    private GlmFit Mode(ParseResult line, Glm model) =>
        model.Fit(new() { AllowLimitingFit = line.GetValue(allowLimitingFit), AllowUnconverged = line.GetValue(allowUnconverged) });

    private Posterior Sample(ParseResult line, Glm model) =>
        model.Sample(new() { Draws = line.GetValue(draws) ?? new SampleOptions().Draws, Seed = line.GetValue(seed) });
}
