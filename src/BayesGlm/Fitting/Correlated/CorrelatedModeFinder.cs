using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Correlated;

/// <summary>
/// Solves the estimating equations from the mode of independent rows. That settles the columns, the prior, any size,
/// and the dispersion that weighs the data against the prior.
/// </summary>
internal static class CorrelatedModeFinder
{
    /// <summary>Steps shrink only linearly, so the last digits would cost as much as the first.</summary>
    private const double LeastTolerance = 1e-10;

    /// <summary>Residuals below this share of the predictor's scale are rounding error.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A correlation from fewer pairs than this has a standard error of over 0.3.</summary>
    private const int FewClusters = 10;

    /// <summary>The information is not the equations' exact slope, so a new one seldom repays its cost.</summary>
    public static CurvaturePolicy Policy { get; } = new(Cost: 10, IsStandIn: true);

    public static CorrelatedMode Find(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        var pattern = CorrelationPattern.Of(likelihood);
        Mode plain = ModeFinder.Find(likelihood.WithoutCorrelation, prior, execution, options.MaxIterations);
        RequireInterior(plain.RequireConvergence(options));
        LogPosterior posterior = plain.Solution.Posterior;
        StoppingRule stop = posterior.SuitableStop(execution, options.MaxIterations);
        stop = stop with { Tolerance = Math.Max(stop.Tolerance, LeastTolerance) };
        var equations = new EstimatingFunction(posterior, pattern, execution);
        if (equations.ResidualSizeAt(plain.Solution.Point) <= Rounding * stop.Unit)
        {
            throw GlmException.Of(
                $"The model fits the data exactly, which leaves no residuals to estimate a correlation from.",
                $"Drop terms, or use WorkingCorrelation.Independent.");
        }

        var newton = new Newton(equations, stop, execution, posterior.Held, Policy);
        bool isSolved = newton.Maximise(plain.Solution.Point) == Outcome.Converged;
        Evaluation end = equations.At(newton.Point, wantsMisfit: true);
        isSolved &= end.IsValid;

        // Beside a singular R the steps swing wildly, so a climb that met one and failed may end anywhere.
        if (equations.MetBound is { } bound && (!isSolved || equations.Parameter == bound))
        {
            throw PastBound(pattern.Correlation(Math.Round(bound, 6)), likelihood.Model);
        }

        if (!isSolved && !options.AllowUnconverged)
        {
            throw Unsolved(newton, likelihood.Model);
        }

        Mode mode = plain with
        {
            Likelihood = likelihood,
            Solution = plain.Solution with
            {
                Point = newton.Point,
                Status = isSolved ? FitStatus.Converged : FitStatus.Unconverged,
                Deviance = end.Deviance,
                Pearson = end.Pearson,
                Information = isSolved ? newton.Factor : null,
                Iterations = plain.Solution.Iterations + newton.Iterations,
            },
            OwnDispersion = plain.Prior is { IsDensity: true } ? plain.Dispersion : null,
            AtOwnDispersion = null,
        };

        // Beliefs are tested for conflict by the score of independent rows, which needs their own mode.
        Mode warned = plain.Prior?.PseudoData is null ? mode : plain;
        string?[] cautions = [pattern.Caution(equations.Parameter) ?? OfBound(equations), OfFewPairs(pattern)];
        string[] warnings = [.. warned.Warnings(execution), .. cautions.OfType<string>()];
        return new(mode, pattern, equations.Parameter, equations.Scores(), warnings);
    }

    /// <summary>A row at an end of its range has no Pearson residual, so there is no limiting fit.</summary>
    private static void RequireInterior(Mode plain)
    {
        const string NoLimit = "There is no limiting fit under a working correlation.";
        if (plain.Solution.Separation is not null)
        {
            bool lacksPrior = plain.Prior?.Terms.Confined is not [_, ..];
            plain.Require(new(), lacksPrior ? $"{plain.Family.Definition.SeparationRemedy}. {NoLimit}" : NoLimit);
        }

        if (plain.Solution.Status == FitStatus.OnBoundary)
        {
            throw new BoundaryException(
                plain.BoundaryRows,
                $"For independent rows the {plain.Family.Link} link puts a mean on the boundary of its range. "
                + $"Use a link that keeps the mean inside, or a conjugate prior. {NoLimit}");
        }
    }

    private static GlmException PastBound(double bound, ModelSpecification model)
    {
        string cause = bound > 0
            ? "The rows of a cluster may repeat one another, or the large clusters vary more than the small"
            : "The responses of a cluster may have a fixed total, or the clusters be few or very unequal";
        return GlmException.Of(
            $"The estimate of the {model.WorkingCorrelation.Name()} correlation reaches or passes {bound:G3},",
            $"the bound for these clusters. {cause}.",
            $"Use WorkingCorrelation.Independent, whose errors allow for the clusters too.");
    }

    private static ConvergenceException Unsolved(Newton newton, ModelSpecification model) => new(
        $"The estimating equations of the {model.WorkingCorrelation.Name()} working correlation were not solved:",
        newton.Outcome == Outcome.OutOfIterations ? "MaxIterations was reached." : "no step brings them nearer to 0.",
        "With few clusters, rare events or a mean near an end of its range, they may have no solution.",
        "Use WorkingCorrelation.Independent or Prior.Normal, or set AllowUnconverged for the last point.");

    private static string? OfBound(EstimatingFunction equations) => equations.MetBound is null
        ? null
        : "On the way to these estimates the correlation passed its bound, so it depends much on the coefficients "
            + "and may not suit the data. Compare the estimates under WorkingCorrelation.Independent.";

    private static string? OfFewPairs(CorrelationPattern pattern)
    {
        int count = pattern.Sizes.Count(size => size > 1);
        return count >= FewClusters || count == pattern.Sizes.Length
            ? null
            : Invariant($"All but {count} of the {pattern.Sizes.Length} clusters have a single row, ")
                + "so the correlation rests on very little. Prefer WorkingCorrelation.Independent.";
    }
}
