using BayesGlm.Design;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>A model's maximum or limit, with all that went into it. Other estimators start from here.</summary>
/// <param name="Likelihood">The model and its rows.</param>
/// <param name="Prior">The prior; null if there is none.</param>
/// <param name="Identification">Which coefficients are estimated.</param>
/// <param name="Solution">The point, in the working coefficients of its own problem.</param>
/// <param name="DataRank">The number of coefficients that the data alone identify.</param>
internal sealed record Mode(Likelihood Likelihood, ResolvedPrior? Prior, Identification Identification, Solution Solution, int DataRank)
{
    /// <summary>The dispersion that the data give without the prior, where the mode was found at that one.</summary>
    public double? OwnDispersion { get; init; }

    /// <summary>The mode at the data's own dispersion, where this one was found at another.</summary>
    public Solution? AtOwnDispersion { get; init; }

    /// <summary>A lower mode, at another dispersion that accounts for itself.</summary>
    public Mode? AtOtherDispersion { get; init; }

    /// <summary>The problem in the solution's working columns, before any separated rows were taken to their limit.</summary>
    public Problem Problem => Solution.Separation is null ? Solution.Problem
        : Solution.Problem with { Offset = OffsetOf(Likelihood, Identification.Design), Exclusions = null, Held = Identification.Held };

    /// <summary>The family, with its size.</summary>
    public Family Family => Solution.Problem.Family;

    public double ResidualDegreesOfFreedom => (Likelihood.ObservationCount * Family.Predictors) - DataRank;

    /// <summary>The degrees of freedom of t and F tests; infinite if the dispersion is fixed.</summary>
    public double TestDegreesOfFreedom => Likelihood.Model.Dispersion.IsEstimated ? ResidualDegreesOfFreedom : double.PositiveInfinity;

    public double Dispersion => OwnDispersion ?? Likelihood.Model.Dispersion.Kind switch
    {
        DispersionKind.Pearson => Solution.Pearson / ResidualDegreesOfFreedom,
        DispersionKind.Deviance => Solution.Deviance / ResidualDegreesOfFreedom,
        _ => Likelihood.Model.Dispersion.Value,
    };

    /// <summary>The source rows whose means lie on the boundary. A prior's points are not among them.</summary>
    public int[] BoundaryRows => [.. Solution.BoundaryRows.Where(row => row < Likelihood.Data.Rows).Select(Likelihood.Rows.SourceIndex)];

    /// <summary>The data's offsets, followed by 0 for each point of a prior.</summary>
    public static double[]? OffsetOf(Likelihood likelihood, WorkingDesign design) =>
        likelihood.Data.Offset is { } offset && offset.Length < design.Rows ? [.. offset, .. new double[design.Rows - offset.Length]] : likelihood.Data.Offset;

    /// <summary>Ways in which this mode may mislead, which every result that rests on it repeats.</summary>
    public string[] Warnings(Execution? execution = null)
    {
        execution ??= Execution.Default;
        string?[] own =
            [ModeWarnings.OfSecondMaximum(this), PriorConflict.Of(this, execution), ModeWarnings.OfEmptyLevels(this, execution), ModeWarnings.OfLostWeight(this)];
        return [.. Likelihood.Warnings(), .. own.OfType<string>()];
    }

    /// <summary>This mode, if it is of a kind that the options accept. An estimator may have its own remedy for separation.</summary>
    public Mode Require(FitOptions options, string? separationRemedy = null)
    {
        if (Solution.Separation is not null && !options.AllowLimitingFit)
        {
            throw Refusals.Separated(this, separationRemedy);
        }

        return Solution.Status switch
        {
            FitStatus.OnBoundary when !options.AllowLimitingFit => throw Refusals.OnBoundary(this),
            FitStatus.Unconverged when !options.AllowUnconverged => throw Refusals.Unconverged(this, options.MaxIterations),
            _ => this,
        };
    }

    /// <summary>The estimated coefficients that no normal prior covers.</summary>
    public string[] FlatCoefficients()
    {
        HashSet<int> covered = [.. (Prior?.Penalty ?? []).SelectMany(row => row.Coefficients).Select(entry => entry.Index)];
        return [.. Likelihood.Model.CoefficientNames().Where((_, j) => !covered.Contains(j) && !Identification.Aliased[j])];
    }

    /// <summary>How much lower the log density is at another solution of this problem, where an estimated dispersion would be larger.</summary>
    public double FallTo(Solution other)
    {
        double fall = Solution.Lead(other) / Dispersion, freedom = TestDegreesOfFreedom;
        return double.IsFinite(freedom) ? freedom / 2 * Special.Log1p(2 * fall / freedom) : fall;
    }

    /// <summary>How far a normal prior's log density is below its peak.</summary>
    public double PriorMisfit() => Solution.Problem.Penalty()?.Misfit(Solution.Point) ?? 0;

    /// <summary>The log density of the coefficients and the dispersion together under a normal prior, as the extended quasi-likelihood gives it.</summary>
    public double JointHeight() => (-((ResidualDegreesOfFreedom * Math.Log(Dispersion)) + (Solution.Deviance / Dispersion)) / 2) - PriorMisfit();

    /// <summary>
    /// Whether a second mode can lie at a larger dispersion. In a linear model the prior must have 27/16 to gain for each residual
    /// degree of freedom; the bound leaves room for other models.
    /// </summary>
    public bool CanGainFromLargerDispersion(double priorMisfit) => 2 * priorMisfit > ResidualDegreesOfFreedom;
}
