using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Fitting;

/// <summary>Says why a mode is no ordinary maximum, and what to do about it.</summary>
internal static class Refusals
{
    /// <summary>
    /// The mode, if it is of a kind that the options accept. An estimator may have its own remedy for separation.
    /// </summary>
    public static Mode Require(this Mode mode, FitOptions options, string? separationRemedy = null)
    {
        if (mode.Solution.Separation is { Meanings: null } && !options.AllowLimitingFit)
        {
            // A direction that moves no coefficient beyond rounding shows only that the climb was lost.
            bool hasInfinity = mode.Solution.Separation.Signs.Any(sign => sign != 0);
            throw hasInfinity ? Separated(mode, separationRemedy) : Unconverged(mode, options.MaxIterations);
        }

        // A source does not show which of its rows are on the boundary.
        bool allowsBoundary = options.AllowLimitingFit && mode.Likelihood.Streamed is null;
        return mode.Solution.Status == FitStatus.OnBoundary && !allowsBoundary
            ? throw OnBoundary(mode)
            : mode.RequireConvergence(options);
    }

    /// <summary>The mode, which may be a limit whatever the options say.</summary>
    public static Mode RequireConvergence(this Mode mode, FitOptions options) =>
        mode.Solution.Status == FitStatus.Unconverged && !options.AllowUnconverged
            ? throw Unconverged(mode, options.MaxIterations)
            : mode;

    /// <summary>Only its own rows keep a category's thresholds apart, and later rows may have none.</summary>
    public static void RequireOrder(this Mode mode)
    {
        ModelSpecification model = mode.Likelihood.Model;
        double[] point = model.Family.Definition.IsOrdered ? mode.Solution.UserPoint() : [];
        for (int j = 1; j < model.Encoding.Layout.Thresholds; j++)
        {
            if (point[j] < point[j - 1] && mode.Solution.IsOrdinary)
            {
                throw GlmException.Of(
                    $"No row has the category {Quoted.Text(model.Categories[j])}, and the prior is too weak to keep",
                    $"its thresholds in order. Merge it with a neighbour, or fit all the rows together.");
            }
        }
    }

    private static SeparationException Separated(Mode mode, string? remedy)
    {
        Separation separation = mode.Solution.Separation!;
        string[] infinite = [.. mode.Likelihood.Model.CoefficientNames().Where((_, j) => separation.Signs[j] != 0)];
        string[] levels = [.. EmptyLevels.Of(mode.Likelihood.Sample).Select(level => level.Description)];
        string cause = levels.Length == 0 ? "" : $"{EmptyLevels.Join(levels)}, so ";
        if (mode.Prior?.Terms.Confined is not [_, ..])
        {
            remedy ??= $"{mode.Family.Definition.SeparationRemedy}; or set AllowLimitingFit for the limit.";
            return new(infinite, cause, remedy);
        }

        string flat = mode.FlatCoefficients().Intersect(infinite).FirstOrDefault() ?? infinite[0];
        string advice = $"The prior is flat for {Quoted.Text(flat)}: "
            + $"cover it too, as with .For(\"{flat}\", 0, 10).";
        return new(infinite, cause, remedy is null ? advice : $"{advice} {remedy}");
    }

    private static BoundaryException OnBoundary(Mode mode)
    {
        int[] rows = mode.BoundaryRowsAtHand;
        bool isWhole = mode.Likelihood.Streamed is null;
        string place = rows.Length switch
        {
            _ when !isWhole => rows is [int first, ..] ? $"{Quoted.Row(first)}, and perhaps of others," : "some rows",
            0 => "a point of the prior",
            1 => Quoted.Row(rows[0]),
            _ => Invariant($"{Quoted.Row(rows[0])} and {rows.Length - 1} more"),
        };
        string message = $"The maximum lies on the boundary: under the {mode.Family.Link} link the mean of {place} "
            + "reaches an end of its range, where standard errors do not hold. "
            + "Use a link that keeps the mean inside, or a conjugate prior"
            + (isWhole ? ", or set AllowLimitingFit for the estimates." : ".");
        return new(mode.BoundaryRows, Unbounded(mode) ?? message);
    }

    private static ConvergenceException Unconverged(Mode mode, int maxIterations)
    {
        if (Unbounded(mode) is { } unbounded)
        {
            return new(unbounded);
        }

        Solution solution = mode.Solution;
        double[] step = solution.Posterior.Basis.ToUserWithoutNoise(solution.LastStep, 0.01, mode.Family.Predictors);
        string[] names = [.. mode.Likelihood.Model.CoefficientNames().Where((_, j) => step[j] != 0)];
        string cause = solution.Iterations >= maxIterations
            ? Invariant($"MaxIterations ({maxIterations}) was reached")
            : "no step improves the fit";
        string moving = names.Length == 0 ? "" : $", with {Quoted.List(names)} still moving";
        return new(
            $"The fit of the {mode.Family} did not converge: {cause}{moving}.",
            "The likelihood may level off without a maximum.",
            "Use another link or Prior.Normal, or set AllowUnconverged for the last point.");
    }

    /// <summary>Null unless the climb ended where the objective rises without end.</summary>
    private static string? Unbounded(Mode mode)
    {
        LogPosterior posterior = mode.Solution.Posterior;
        if (mode.Spikes is { } spikes)
        {
            return $"The likelihood has no maximum: it is still rising when {spikes}";
        }

        if (Collapse.At(posterior, mode.Solution.Point, Execution.Default) is { Depth: > Collapse.Suspect } collapse)
        {
            return $"The likelihood has no maximum: it rises without end as the mean fits "
                + $"{mode.Likelihood.Sample.Rows.Name(collapse.Row)} exactly and the spread there runs to 0. "
                + Collapse.Remedy;
        }

        if (!posterior.IsUnbounded
            || Boundary.RowAtEnd(posterior, mode.Solution.Point) is not { } row
            || mode.IsOnMergedRows
            || row >= mode.Likelihood.Sample.Data.Rows)
        {
            return null;
        }

        string place = mode.Likelihood.Sample.Rows.Name(row);
        if (posterior.HasZerosUnderSquare)
        {
            return "The quasi-likelihood has no maximum: "
                + $"under the variance μ² it rises without end as the mean of {place}, whose response is 0, falls. "
                + "Merge rare levels, use Prior.Normal, or take a Tweedie power below 2.";
        }

        return "There is no posterior mode: "
            + $"under the {mode.Family.Link} link Jeffreys' prior is unbounded at the boundary, "
            + $"where the mean of {place} reaches an end of its range. "
            + "Use a link that keeps the mean inside, or Prior.Reference or another conjugate prior; "
            + "or take the posterior's median from Sample.";
    }
}
