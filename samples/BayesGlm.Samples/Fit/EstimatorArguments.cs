using System.CommandLine;
using System.CommandLine.Parsing;

namespace BayesGlm.Samples.Fit;

/// <summary>The options that choose an estimator and tune it.</summary>
internal sealed class EstimatorArguments
{
    private readonly ChoiceOption<Func<ParseResult, Glm, IProgress<double>, object>> estimator;

    private readonly Option<bool> allowLimitingFit = new("--allow-limiting-fit")
    {
        Description = "Print the limiting fit if the data are separated or the maximum is on a boundary.",
    };

    private readonly Option<bool> allowUnconverged = new("--allow-unconverged") { Description = "Print the last point if no maximum is reached." };

    private readonly ChoiceOption<Likelihood?> likelihood = new(
        "--likelihood",
        "How the spread of group effects is estimated; by default REML for a normal response with the identity link.",
        ("reml", _ => Likelihood.Restricted),
        ("ml", _ => Likelihood.Full));

    private readonly Option<int?> quadraturePoints = new("--quadrature-points")
    {
        Description = "The points of adaptive quadrature over a single group effect; by default 1, which is Laplace's approximation.",
    };

    private readonly Option<int?> draws = new("--draws") { Description = "The number of posterior draws." };

    private readonly Option<int?> seed = new("--seed") { Description = "The seed of the draws; by default a new one, which is printed." };

    private readonly ChoiceOption<BootstrapUnit?> unit = new(
        "--unit",
        "What the bootstrap takes to have been sampled, where rows hold several trials.",
        ("row", _ => BootstrapUnit.Row),
        ("trial", _ => BootstrapUnit.Trial),
        ("trial-within-row", _ => BootstrapUnit.TrialWithinRow));

    private readonly ChoiceOption<ClusterScheme?> clusterScheme = new(
        "--cluster-scheme",
        "How the bootstrap reweights clusters; as wholes by default.",
        ("whole", _ => ClusterScheme.Whole),
        ("within", _ => ClusterScheme.Within),
        ("two-stage", _ => ClusterScheme.TwoStage));

    private readonly ChoiceOption<PoissonShrinkage?> shrinkage = new(
        "--poisson-shrinkage",
        "How empirical Bayes shrinks counts.",
        ("by-exposure", _ => PoissonShrinkage.ByExposure),
        ("by-expected-count", _ => PoissonShrinkage.ByExpectedCount),
        ("all-alike", _ => PoissonShrinkage.AllAlike));

    private readonly Option<double?> priorPrecision = new("--prior-precision") { Description = "Holds the prior precision of empirical Bayes at this value." };

    private readonly Option<bool> integrate = new("--integrate-prior-precision")
    {
        Description = "Averages empirical Bayes over the prior precision, which widens the intervals of few or alike units.",
    };

    public EstimatorArguments() => estimator = new(
        "--estimator",
        "What to compute; by default the mode, which with no prior is the maximum-likelihood fit.",
        ("mode", _ => (line, model, _) => Mode(line, model)),
        ("bootstrap", _ => Bootstrap),
        ("empirical-bayes", _ => (line, model, _) => EmpiricalBayes(line, model)),
        ("sample", _ => Sample));

    // The parser would take an option of the type bool for a switch.
    private enum Likelihood { Restricted, Full }

    public Option[] Options => [estimator, allowLimitingFit, allowUnconverged, likelihood, quadraturePoints, draws, seed, unit, clusterScheme, shrinkage, priorPrecision, integrate];

    /// <summary>Only the mode reads the options that choose its likelihood, and they must not be passed over in silence.</summary>
    public void Validate(CommandResult command)
    {
        bool isMode = command.GetResult(estimator)?.Tokens is not [var name] || name.Value.Equals("mode", StringComparison.OrdinalIgnoreCase);
        if (!isMode && Array.Find<Option>([likelihood, quadraturePoints], option => command.GetResult(option) is not null) is { } given)
        {
            command.AddError($"{given.Name} applies only to --estimator mode. Leave it out.");
        }
    }

    /// <summary>The estimator's result, whose text is its summary.</summary>
    public object Estimate(ParseResult line, Glm model, IProgress<double> progress) => line.GetValue(estimator)?.Invoke(line, model, progress) ?? Mode(line, model);

    private GlmFit Mode(ParseResult line, Glm model) => model.Fit(new()
    {
        AllowLimitingFit = line.GetValue(allowLimitingFit),
        AllowUnconverged = line.GetValue(allowUnconverged),
        Restricted = line.GetValue(likelihood) is { } chosen ? chosen == Likelihood.Restricted : null,
        QuadraturePoints = line.GetValue(quadraturePoints) ?? new FitOptions().QuadraturePoints,
    });

    private Posterior Bootstrap(ParseResult line, Glm model, IProgress<double> progress) => model.Bootstrap(new()
    {
        Draws = line.GetValue(draws) ?? new BootstrapOptions().Draws,
        Seed = line.GetValue(seed),
        Unit = line.GetValue(unit),
        ClusterScheme = line.GetValue(clusterScheme),
        Progress = progress,
    });

    private EmpiricalBayesFit EmpiricalBayes(ParseResult line, Glm model) => model.FitEmpiricalBayes(new()
    {
        PoissonShrinkage = line.GetValue(shrinkage),
        PriorPrecision = line.GetValue(priorPrecision),
        IntegratePriorPrecision = line.GetValue(integrate),
    });

    private Posterior Sample(ParseResult line, Glm model, IProgress<double> progress) =>
        model.Sample(new() { Draws = line.GetValue(draws) ?? new SampleOptions().Draws, Seed = line.GetValue(seed), Progress = progress });
}
