using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Model;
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
    private const string SeparationRemedy =
        "Use a prior such as Prior.Jeffreys, Prior.Normal or Prior.AtPoints, simplify the model, or set AllowLimitingFit for the limit.";

    /// <summary>The problem in the solution's working columns, before any separated rows were taken to their limit.</summary>
    public Problem Problem => Solution.Separation is null ? Solution.Problem
        : Solution.Problem with { Offset = OffsetOf(Likelihood, Identification.Design), Exclusions = null, Held = Identification.Held };

    /// <summary>The family, with its size.</summary>
    public Family Family => Solution.Problem.Family;

    public double ResidualDegreesOfFreedom => (Likelihood.ObservationCount * Family.Predictors) - DataRank;

    public double Dispersion => Likelihood.Model.Dispersion.Kind switch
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
    public string[] Warnings() => Likelihood.Warnings();

    /// <summary>This mode, if it is of a kind that the options accept.</summary>
    public Mode Require(FitOptions options, string separationRemedy = SeparationRemedy)
    {
        if (Solution.Separation is { } separation && !options.AllowLimitingFit)
        {
            throw new SeparationException([.. Likelihood.Model.CoefficientNames().Where((_, j) => separation.Signs[j] != 0)], separationRemedy);
        }

        return Solution.Status switch
        {
            FitStatus.OnBoundary when !options.AllowLimitingFit => throw OnBoundary(),
            FitStatus.Unconverged when !options.AllowUnconverged => throw Unconverged(options.MaxIterations),
            _ => this,
        };
    }

    private BoundaryException OnBoundary()
    {
        int[] rows = BoundaryRows;
        string place = rows.Length switch
        {
            0 => "a point of the prior",
            1 => Dataset.RowName(rows[0]),
            _ => FormattableString.Invariant($"{Dataset.RowName(rows[0])} and {rows.Length - 1} more"),
        };
        return new(rows, $"The maximum lies on the boundary: under the {Family.Link} link the mean of {place} reaches an end of its range, where standard errors do not hold. "
            + "Use a link that keeps the mean inside, or a conjugate prior, or set AllowLimitingFit for the estimates.");
    }

    private ConvergenceException Unconverged(int maxIterations)
    {
        Problem problem = Solution.Problem;
        double[] moving = problem.Design.Basis.ToUserWithoutNoise(Solution.LastStep, 0.01, Family.Predictors);
        string[] names = [.. Likelihood.Model.CoefficientNames().Where((_, j) => moving[j] != 0)];
        string cause = Solution.Iterations >= maxIterations
            ? FormattableString.Invariant($"MaxIterations ({maxIterations}) was reached")
            : "no step improves the fit";
        return new($"The fit of the {Family} did not converge: {cause}{(names.Length == 0 ? "" : $", with {Quoted.List(names)} still moving")}. "
            + "The likelihood may level off without a maximum. Use another link or Prior.Normal, or set AllowUnconverged for the last point.");
    }
}
