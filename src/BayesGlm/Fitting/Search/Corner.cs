using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Whittemore's link with a positive γ has a corner where the mean reaches 0, on which Newton's method cannot come to
/// rest. This follows the maximum while the corner, rounded off at first, sharpens.
/// </summary>
internal static class Corner
{
    /// <summary>A prior that is made from the rows would change with the rounding.</summary>
    public static bool Exists(LogPosterior posterior) => posterior.Family.Link.HasCorner && !posterior.Prior.ReadsRows;

    /// <summary>
    /// The maximum, which counts as one on the boundary if a row lies on the corner; null if the path is lost.
    /// </summary>
    public static Solution? Sharpen(LogPosterior posterior, Solution stalled, StoppingRule stop, Execution execution)
    {
        double odds = posterior.Family.Link.CornerOdds;
        Solution? rounded = stalled;
        for (double share = 0.01; share > 5e-11 && rounded is not null; share /= 10)
        {
            rounded = ClimbOn(posterior.Family.WithRoundedCorner(share * odds), rounded);
        }

        if (rounded is null)
        {
            return null;
        }

        LogPosterior sharp = rounded.Posterior with { Family = posterior.Family };
        double[] predictors = sharp.OnSample.Predictors(rounded.Point, execution);
        bool IsOnCorner(int row) => Math.Abs(predictors[row] - Math.Log(odds)) < 1e-7;
        int[] rows = [.. Enumerable.Range(0, predictors.Length).Where(IsOnCorner)];
        return rows.Length > 0 && rounded.Status != FitStatus.Unconverged
            ? rounded with { Posterior = sharp, Status = FitStatus.OnBoundary, BoundaryRows = rows, Information = null }
            : ClimbOn(posterior.Family, rounded);

        Solution? ClimbOn(Family family, Solution from)
        {
            LogPosterior posed = posterior.InColumnsOf(from.Posterior) with { Family = family };
            return new LocalSearch(posed, stop, execution).From(from.Point, known: from.Separation);
        }
    }
}
