using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;
using BayesGlm.Inference;
using BayesGlm.Inference.Building;
using BayesGlm.Inference.Comparison;
using BayesGlm.Inference.Hypotheses;

namespace BayesGlm;

/// <summary>Up to three tests of a smaller model against a larger one that contains it.</summary>
public sealed class ModelComparison
{
    private readonly string[] heading, notes;

    internal ModelComparison(FullModel larger, Likelihood smaller)
    {
        Mode mode = larger.Mode;
        Restriction restriction = Nesting.Find(mode, smaller, larger.Execution);
        DegreesOfFreedom = restriction.Functions.Length > 0 ? restriction.Count(mode) : throw Nesting.NothingToTest();
        IsAtLimit = mode.Solution.IsAtLimit;
        Wald = IsAtLimit
            ? null
            : restriction.WaldTest(FitBuilder.Build(mode, larger.Execution).Estimates, larger.Execution);
        if (!mode.Likelihood.Model.IsDesignBased)
        {
            Solution restricted = larger.Solve(restriction, "the smaller model");
            IsAtLimit |= restricted.IsAtLimit;
            double loss = LossWithOwnSize(larger, smaller) ?? larger.Loss(mode.Solution, restricted);
            Deviance = larger.Test(loss, DegreesOfFreedom);
            Pearson = larger.Score(restricted) is { } score ? larger.Test(score, DegreesOfFreedom) : null;
        }

        heading = [Line("Larger: ", mode.Likelihood), Line("Smaller:", smaller)];
        notes = [.. larger.Notes()];
        Warnings = [.. larger.Warnings(IsAtLimit).Union(smaller.Warnings()).Union(Wald?.Warnings ?? [])];
    }

    /// <summary>Of a smaller model whose family lacks a part, and which is fitted by itself.</summary>
    internal ModelComparison(FullModel larger, FullModel smaller, FamilyPart part)
    {
        (Mode mode, Mode own) = (larger.Mode, smaller.Mode);
        DegreesOfFreedom = 1 + Nesting.ByRegression(mode, own.Likelihood, larger.Execution).Count(mode);
        IsAtLimit = own.Solution.IsAtLimit || mode.Solution.Status != FitStatus.Converged;
        double gain = LogLikelihoodOf(mode) - LogLikelihoodOf(own);
        Deviance = TestOf(part, gain > mode.Solution.Slack(own.Solution) ? gain : 0, own.Family);
        heading = [Line("Larger: ", mode.Likelihood), Line("Smaller:", own.Likelihood)];
        notes = Deviance.Mixture is { } mixture ? [mixture.Definition] : [];
        Warnings = [.. larger.Warnings(IsAtLimit).Union(own.Warnings(larger.Execution))];
    }

    /// <summary>The same with group effects, which both models have alike.</summary>
    internal ModelComparison(GroupedModel larger, GroupedModel smaller, FamilyPart part)
    {
        Likelihood own = smaller.Whole.Likelihood;
        DegreesOfFreedom = 1 + Nesting.ByRegression(larger.Plain, own, larger.Execution).Count(larger.Plain);
        IsAtLimit = smaller.Whole.IsAtLimit || larger.Fit.Status != FitStatus.Converged;
        Deviance = TestOf(part, larger.GainOver(smaller), own.Model.Family);
        heading = [Line("Larger: ", larger.Whole.Likelihood), Line("Smaller:", own)];
        notes = [.. larger.Notes([Deviance])];
        Warnings = [.. larger.Warnings(IsAtLimit).Union(smaller.Fit.Warnings)];
    }

    internal ModelComparison(GroupedModel larger, Likelihood smaller, GroupNesting groups)
    {
        Mode plain = larger.Plain;
        Restriction restriction = Nesting.Find(plain, smaller, larger.Execution);
        int lacking = restriction.Count(plain) + groups.Lacking;
        DegreesOfFreedom = lacking > 0 ? lacking : throw Nesting.NothingToTest();
        IsAtLimit = larger.Whole.IsAtLimit;
        if (!plain.Likelihood.Model.IsDesignBased)
        {
            Likelihood grouped = smaller.Streamed is null
                ? smaller
                : groups.Regrouping.Of(larger.Whole.Likelihood, smaller.Model.Groups);
            GroupedSubmodel restricted = larger.Solve(restriction, grouped, "the smaller model");
            larger.Whole.RiseTo(restricted);
            IsAtLimit |= restricted.IsAtLimit;
            Deviance = larger.Whole.Test(restricted, lacking, groups.Boundaries);
        }

        bool suitsWald = groups.Lacking == 0 && larger.Whole is { IsAtLimit: false, HasRisen: false };
        Wald = suitsWald ? restriction.WaldTest(larger.Fit.Estimates, larger.Execution) : null;
        heading = [Line("Larger: ", larger.Whole.Likelihood), Line("Smaller:", smaller)];
        notes = [.. larger.Notes([Deviance])];
        Warnings = [.. larger.Warnings(IsAtLimit).Union(smaller.Warnings()).Union(Wald?.Warnings ?? [])];
    }

    /// <summary>The number of coefficients, variances and correlations that the smaller model lacks.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>
    /// The likelihood-ratio test; under a prior, of the two posterior maxima. It is null for a survey design. With
    /// group effects it compares full likelihoods, and allows for variances that the smaller model puts at 0.
    /// </summary>
    public HypothesisTest? Deviance { get; }

    /// <summary>
    /// The score test, whose statistic is Pearson's X² when the larger model is saturated. It is null for a survey
    /// design, with group effects, and where the smaller model's maximum lies on the boundary. With parts or
    /// thresholds it rests on the observed information, and is null where that is not positive definite.
    /// </summary>
    public HypothesisTest? Pearson { get; }

    /// <summary>
    /// Wald's test, from the larger model's estimates and covariance. It is null where that model's fit is a limit,
    /// and where the group terms differ or the smaller model lacks a part.
    /// </summary>
    public HypothesisTest? Wald { get; }

    /// <summary>
    /// Whether a fit is separated, as with empty cells, or on the boundary. The degrees of freedom are not reduced for
    /// that.
    /// </summary>
    public bool IsAtLimit { get; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The two models, and a table of the tests.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Statistic", "Distribution", "p");
        table.Add(Cells("Deviance", Deviance));
        table.Add(Cells("Pearson", Pearson));
        table.Add(Cells("Wald", Wald));
        string[] lines = [.. heading, table.ToString(), .. notes, .. TextTable.Warnings(Warnings)];
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>A given power lies inside its range. Any other part vanishes at an end.</summary>
    private HypothesisTest TestOf(FamilyPart part, double gain, Family smaller)
    {
        var mixture = new ChiBarSquare(DegreesOfFreedom, Boundaries: 1)
        {
            Bounded = $"the smaller model lies at a limit of the {part.Name} part",
        };
        return smaller.Power is null
            ? new(2 * gain, mixture)
            : new(2 * gain, DegreesOfFreedom, denominatorDegreesOfFreedom: null);
    }

    private static string[] Cells(string name, HypothesisTest? test) => test is null
        ? [name, "none"]
        : [name, TextTable.Number(test.Statistic), test.Distribution, FitSummary.PValue(test.PValue)];

    private static string Line(string label, Likelihood likelihood)
    {
        string model = likelihood.Model.Encoding.FormulaText
            ?? Invariant($"a matrix of {likelihood.Data.Design.Columns} columns");
        var parts = likelihood.Model.Family.Definition.Parts.Select(part => $"{part.Name} {part.Formula}");
        return $"{label} {TextTable.Clean(string.Join("; ", [model, .. parts]))}";
    }

    /// <summary>
    /// An estimated negative binomial size is a parameter of the likelihood, so the smaller model gets its own, as in
    /// R.
    /// </summary>
    private static double? LossWithOwnSize(FullModel larger, Likelihood smaller)
    {
        if (!larger.Mode.Family.EstimatesSize || larger.Mode.Prior is not null)
        {
            return null;
        }

        var options = new FitOptions { AllowLimitingFit = true, MaxIterations = larger.MaxIterations };
        Mode own = new FullModel(smaller, null, options, larger.Execution).Mode;
        return Math.Max(0, 2 * (LogLikelihoodOf(larger.Mode) - LogLikelihoodOf(own)));
    }

    private static double LogLikelihoodOf(Mode mode) =>
        (mode.Family.HasParts ? 0 : mode.Likelihood.Saturated(mode.Family, 1)) - (mode.Solution.Deviance / 2);
}
