using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Takes a log posterior from one start to its end. Newton's method does the work; when it falters, this finds out why,
/// and goes on with the separated rows at their limit, along a barrier path, or in better working columns.
/// </summary>
internal sealed class LocalSearch(LogPosterior given, StoppingRule stop, Execution execution)
{
    private const int FirstPatience = 3;

    /// <summary>
    /// How often a slow climb goes on with more patience, before separation is searched for in all the rows.
    /// </summary>
    private const int MostRetries = 3;
    private const int MostRebasings = 8;

    private readonly LogPosterior asGiven = given;

    /// <summary>The function in the present columns, and the same with the separated rows at their limit.</summary>
    private LogPosterior original = given, posed = given;
    private IObjective? objective;
    private Separation? separation;
    private double[] start = [], point = [], step = [];
    private int iterations, retries, rebasings;
    private bool isSeparationSettled = !given.Family.HasParts && !Recession.IsPossible(given);
    private bool mayUseBarrier =
        given.Family is { HasParts: false, MeanFunction.IsBounded: true } && !given.IsUnbounded;

    /// <summary>Whether the working columns must stay as they are, however ill-conditioned.</summary>
    public bool KeepsColumns { get; init; }

    private IObjective Objective => objective ??= posed.Objective(execution);

    /// <summary>Climbs from a point, with what is known nearby. Null if the point is not valid.</summary>
    public Solution? From(double[] first, IFactor? curvature = null, Separation? known = null, bool expectsEnd = false)
    {
        start = point = first;

        // The limit of a family with parts depends on the weights of its rows, so it is always found anew.
        Adopt(posed.Family.HasParts ? null : known);
        Newton newton = Climb(curvature, expectsEnd ? posed.Family.Information : null);
        while (newton.Outcome != Outcome.InvalidStart)
        {
            if ((newton.Outcome == Outcome.Converged ? Conclude(newton) : Recover(newton)) is { } solution)
            {
                return solution;
            }

            newton = Climb(null, null);
        }

        return null;
    }

    private Newton Climb(IFactor? curvature, Derivatives? expectedEnd)
    {
        StoppingRule rest = stop with
        {
            Patience = FirstPatience << Math.Min(retries, MostRetries),
            MaxIterations = stop.MaxIterations - iterations,
        };
        var newton = new Newton(Objective, rest, execution, posed.Held, posed.SuitablePolicy());
        newton.Maximise(point, curvature, expectedEnd);
        (point, step) = (newton.Point, newton.Step);
        iterations += newton.Iterations;
        return newton;
    }

    /// <summary>The solution at a point where the steps have died away; null if the climb must go on.</summary>
    private Solution? Conclude(Newton newton)
    {
        int[] touching = Boundary.TouchingRows(posed, point, stop.Unit, execution);
        if (touching.Length > 0)
        {
            // The last step, which was never evaluated, may have crossed the boundary.
            point = newton.Current.Point;
            return mayUseBarrier ? FollowBarrier() : Finish(FitStatus.OnBoundary) with { BoundaryRows = touching };
        }

        // Rows on their way to infinity can drop out of the sums altogether, which leaves the curvature next to
        // singular.
        if (newton.Factor.IsIllConditioned && (TrySeparate(everywhere: true) || TryRebase()))
        {
            return null;
        }

        return Finish(separation is null or { Meanings: not null } ? FitStatus.Converged : FitStatus.Separated, newton);
    }

    /// <summary>Tries the remedies for a climb that has not converged; null if it can go on.</summary>
    private Solution? Recover(Newton newton)
    {
        if (newton.Outcome == Outcome.OutOfIterations)
        {
            return Finish(FitStatus.Unconverged);
        }

        bool isStuck = newton.Outcome == Outcome.Stuck, isIllConditioned = newton.Factor.IsIllConditioned;
        if (TrySeparate(everywhere: isStuck || isIllConditioned || retries >= MostRetries))
        {
            return null;
        }

        retries++;
        if (mayUseBarrier && (newton.WasBlocked || isStuck || retries > MostRetries))
        {
            return FollowBarrier();
        }

        bool hasBetterColumns = (isIllConditioned || isStuck) && TryRebase();
        return isStuck && !hasBetterColumns ? Finish(FitStatus.Unconverged) : null;
    }

    private bool TrySeparate(bool everywhere)
    {
        if (isSeparationSettled)
        {
            return false;
        }

        if (original.Family.HasParts)
        {
            return TryPlateau();
        }

        isSeparationSettled = everywhere;
        Separation? found = everywhere
            ? SeparationSearch.Everywhere(original, execution)
            : SeparationSearch.AlongStep(original, step, stop.Unit, separation, execution);
        if (found is null || found.Cells <= separation?.Cells)
        {
            return false;
        }

        // A climb that went far has lost digits to its large coefficients.
        point = everywhere ? start : point;
        Adopt(found);
        return true;
    }

    /// <summary>The climb always goes on, if only to end at once.</summary>
    private bool TryPlateau()
    {
        isSeparationSettled = true;
        (point, Separation? limit, int steps) = Plateau.Find(original, point, stop, execution);
        iterations = Math.Min(iterations + steps, stop.MaxIterations);
        Adopt(limit);
        return true;
    }

    private void Adopt(Separation? found)
    {
        separation = found;
        posed = found?.Limit(original) ?? original;
        objective = null;
    }

    private Solution? FollowBarrier()
    {
        mayUseBarrier = false;
        TrySeparate(everywhere: true);
        BarrierEnd end = Boundary.FollowBarrier(posed, start, stop, execution);
        posed = end.Posterior;
        original = original.InColumnsOf(posed);
        objective = null;
        start = point = end.Point;
        iterations += end.Iterations;
        if (end.Rows.Length > 0)
        {
            return Finish(FitStatus.OnBoundary) with { BoundaryRows = end.Rows };
        }

        iterations = Math.Min(iterations, stop.MaxIterations / 2);
        return null;
    }

    private bool TryRebase()
    {
        double[] moved = [.. point], movedStart = [.. start];
        if (KeepsColumns
            || rebasings++ >= MostRebasings
            || posed.Rebased(posed.Density, [moved, movedStart], execution) is not { } rebased)
        {
            return false;
        }

        original = rebased;
        point = moved;
        start = movedStart;
        Adopt(null);
        return true;
    }

    private Solution Finish(FitStatus status, Newton? converged = null)
    {
        Evaluation? last = converged?.Current;
        IFactor? information = converged?.Factor;
        if (last is not { WantsMisfit: true } || !(last.Wanted == posed.Family.Information || posed.Family.IsCanonical))
        {
            last = Objective.At(point, posed.Family.Information, wantsMisfit: true);
            information = status == FitStatus.OnBoundary ? null : last.Factor(posed.Held, execution);
        }

        bool isFalseMaximum = converged is not null && (information is null || RestsOnRounding(last));
        bool isBelieved = status != FitStatus.Unconverged && !isFalseMaximum && !HasLeftModel();
        return new(posed, point, isBelieved ? status : FitStatus.Unconverged)
        {
            Value = last.Value,
            Deviance = last.Deviance,
            Pearson = last.Pearson,
            Information = information,
            Separation = separation,
            Iterations = iterations,
            LastStep = step,
        };
    }

    /// <summary>
    /// Whether the rows that should fix a column weigh less than its rounding errors in the others, as where their
    /// means vanish.
    /// </summary>
    private bool RestsOnRounding(Evaluation at)
    {
        if (posed.Family.HasParts)
        {
            return Collapse.At(posed, point, execution)?.Depth > Collapse.Certain;
        }

        if (posed.Family.IsConcave || posed.Prior.Confined.Length > 0)
        {
            return false;
        }

        double[] diagonal = [.. Enumerable.Range(0, point.Length)
            .Where(j => posed.Held?[j] != true)
            .Select(j => at.Curvature[j, j])];
        return diagonal.Length > 0 && diagonal.Min() < 1e-26 * diagonal.Max();
    }

    /// <summary>
    /// Whether columns that were made under wild weights have lost so many digits that the predictors are no longer the
    /// model's.
    /// </summary>
    private bool HasLeftModel()
    {
        if (posed.SharesColumnsWith(asGiven))
        {
            return false;
        }

        WorkingDesign columns = asGiven.Sample.Design;
        double[] predictors = posed.Sample.Design.Times(point, execution);
        double[] misses = columns.Times(StartingPoints.Regression(columns, predictors, execution), execution);
        Vectors.AddScaled(misses, -1, predictors);
        return !(Vectors.Largest(misses) <= 1e-8 * (stop.Unit + Vectors.Largest(predictors)));
    }
}
