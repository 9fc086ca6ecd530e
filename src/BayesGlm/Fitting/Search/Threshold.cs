using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Whittemore's link with a positive γ has a corner where the mean reaches 0, on which Newton's method cannot come to rest.
/// This follows the maximum while the corner, rounded off at first, sharpens.
/// </summary>
internal static class Threshold
{
    public static bool HasCorner(Problem problem) => problem.Family.Link.Gamma > 0 && !problem.IsJeffreys;

    /// <summary>The maximum, which counts as one on the boundary if a row lies on the corner; null if the path is lost.</summary>
    public static Solution? Sharpen(Problem problem, Solution stalled, NewtonRules rules, Execution execution)
    {
        Link link = problem.Family.Link;
        Solution? rounded = stalled;
        for (double share = 0.01; share > 5e-11 && rounded is not null; share /= 10)
        {
            Family family = problem.Family.WithRoundedCorner(share * link.Gamma);
            rounded = new LocalSearch(problem with { Design = rounded.Problem.Design, Family = family }, rules, execution).From(rounded.Point, null, rounded.Separation);
        }

        if (rounded is null)
        {
            return null;
        }

        Problem sharp = rounded.Problem with { Family = problem.Family };
        int[] rows = [.. sharp.Predictors(rounded.Point, execution).Index().Where(row => Math.Abs(row.Item - Math.Log(link.Gamma)) < 1e-7).Select(row => row.Index)];
        return rows.Length > 0 && rounded.Status != FitStatus.Unconverged
            ? rounded with { Problem = sharp, Status = FitStatus.OnBoundary, BoundaryRows = rows, Information = null }
            : new LocalSearch(problem with { Design = sharp.Design }, rules, execution).From(rounded.Point, null, rounded.Separation);
    }
}
