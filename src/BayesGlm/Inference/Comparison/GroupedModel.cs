using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Inference.Building;

namespace BayesGlm.Inference.Comparison;

/// <summary>
/// A full model with group effects, against which smaller ones are measured. Every fit is by the full likelihood, as a
/// restricted one changes with the coefficients, and has its own variances, dispersion and size.
/// </summary>
internal sealed class GroupedModel
{
    private readonly FitOptions options;

    /// <summary>What a log-likelihood has beyond the engine's value, which is the same in every submodel.</summary>
    private readonly Lazy<double> constant;

    /// <summary>Separation is accepted, as the likelihood has a limit there; an unconverged fit never is.</summary>
    public GroupedModel(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        this.options = new()
        {
            Restricted = false,
            AllowLimitingFit = true,
            MaxIterations = options.MaxIterations,
            QuadraturePoints = options.QuadraturePoints,
        };
        Execution = execution;
        prior = prior == Prior.Flat ? null : prior;
        GroupedMode mode = GroupedModeFinder.Find(likelihood, prior?.WithoutSpreads(), this.options, execution);
        Plain = mode.Plain;
        Fit = GroupedFitBuilder.Build(mode, execution);
        Whole = new(mode, options.MaxIterations, execution);
        constant = new(() => (Fit.LogLikelihood ?? double.NaN) - Whole.ValueOfData(mode.Summit));
    }

    public Execution Execution { get; }

    /// <summary>The mode without group effects, which has settled the columns and the prior.</summary>
    public Mode Plain { get; }

    public FitState Fit { get; }

    public GroupedSubmodel Whole { get; }

    /// <summary>
    /// The best point under the same prior that meets some equations, with another's group terms. From a source that
    /// must be this model or a <see cref="Regrouping"/> of it.
    /// </summary>
    public GroupedSubmodel Solve(Restriction restriction, Likelihood smaller, string name)
    {
        Likelihood full = Whole.Likelihood;
        Likelihood likelihood = full.Streamed is not null ? smaller : full with
        {
            Model = full.Model with { Groups = smaller.Model.Groups },
            Data = full.Data with { Groups = smaller.Data.Groups },
        };
        Mode plain = restriction.Functions is [] ? Plain : Restricted(restriction, name);
        GroupedMode mode;
        try
        {
            mode = new GroupedModeFinder(likelihood, plain, options, Execution).Find(options.MaxIterations);
        }
        catch (ConvergenceException fault)
        {
            throw new ConvergenceException($"The fit of {name} failed. {fault.Message}");
        }

        return mode.IsMaximum ? new(mode, options.MaxIterations, Execution) : throw new ConvergenceException(
            $"The fit of {name} did not converge, so there is no test.",
            "Drop a group term, use another link or Prior.Normal, or raise MaxIterations.");
    }

    /// <summary>The gain in log-likelihood over a special case in another family; 0 if it is only rounding.</summary>
    public double GainOver(GroupedModel smaller)
    {
        double gain = (Fit.LogLikelihood - smaller.Fit.LogLikelihood)!.Value;
        return gain > Whole.Slack ? gain : gain >= -Whole.Slack ? 0 : throw GroupedSubmodel.StaysBelow();
    }

    /// <summary>−2 times a submodel's log-likelihood, without the prior.</summary>
    public double Deviance(GroupedSubmodel model) => -2 * (model.ValueOfData(model.Summit) + constant.Value);

    /// <summary>The lines under a table that say what its statistics rest on.</summary>
    public IEnumerable<string> Notes(IEnumerable<HypothesisTest?> tests)
    {
        int nodes = Fit.Integration!.Nodes;
        string quadrature = nodes > 1 ? Invariant($", with {nodes} points of quadrature") : "";
        string[] method = Fit.Model.IsDesignBased ? [] : [$"Each model is fitted by its full likelihood{quadrature}"];
        string[] prior = Fit.Prior is null ? [] : [FullModel.PriorNote(Fit.Prior)];
        return [.. method, .. tests.Select(test => test?.Mixture?.Definition).OfType<string>().Distinct(), .. prior];
    }

    /// <summary>Those of the full model's fit, and of tests at a limit.</summary>
    public string[] Warnings(bool isAtLimit)
    {
        const string Risen = "The full model has a higher maximum than the one that Fit finds, and the tests use it. "
            + "With several maxima the p-values are rough: look for outlying groups, or drop a group term.";
        string[] risen = Whole.HasRisen ? [Risen] : [];
        return [.. Fit.Warnings, .. FullModel.LimitWarnings(isAtLimit), .. risen];
    }

    private Mode Restricted(Restriction restriction, string name)
    {
        Mode restricted = restriction.Solve(Plain, options.MaxIterations, Execution, name);
        if (restricted.Solution.Status == FitStatus.OnBoundary)
        {
            throw GlmException.Of(
                $"Under the {Plain.Family.Link} link some means of {name} reach an end of their range,",
                $"and group effects would take them past it. Use a link that keeps the mean inside.");
        }

        // Pseudo-data take their weight from this dispersion, and the prior must be the same in both models.
        double? weighing = Plain.Prior is { IsDensity: false } ? Plain.Dispersion : null;
        return restricted with { OwnDispersion = weighing };
    }
}
