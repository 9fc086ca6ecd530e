using BayesGlm.Design;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Takes a problem from one start to its end. Newton's method does the work; when it falters, this finds out why, and goes on
/// with the separated rows at their limit, along a barrier path, or in better working columns.
/// </summary>
internal sealed class LocalSearch(Problem problem, NewtonRules rules, Execution execution)
{
    private const int FirstPatience = 3;
    private const int MostGuesses = 3;
    private const int MostRebasings = 8;

    private readonly WorkingDesign givenColumns = problem.Design;
    private Problem original = problem, posed = problem;
    private IObjective? objective;
    private Separation? separation;
    private double[] start = [], point = [], step = [];
    private int iterations, guesses, rebasings;
    private bool isSeparationSettled = !Recession.IsPossible(problem);
    private bool mayUseBarrier = problem.Family.MeanFunction.IsBounded && !problem.IsUnbounded;

    private IObjective Objective => objective ??= posed.Objective(execution);

    /// <summary>Climbs from a point, with what is known nearby. There is no solution if the point is not valid.</summary>
    public Solution? From(double[] first, Cholesky? curvature = null, Separation? known = null, bool expectsEnd = false)
    {
        start = point = first;
        Adopt(known);
        while (true)
        {
            int patience = FirstPatience << Math.Min(guesses, MostGuesses);
            var newton = new Newton(posed.Size, rules with { Held = posed.Held, Patience = patience, MaxIterations = rules.MaxIterations - iterations }, execution);
            Outcome outcome = newton.Maximise(Objective, point, curvature, expectsEnd);
            (point, step, curvature, expectsEnd) = (newton.Point, newton.Step, null, false);
            iterations += newton.Iterations;
            if (outcome == Outcome.InvalidStart)
            {
                return null;
            }

            if ((outcome == Outcome.Converged ? Conclude(newton) : Recover(newton)) is { } solution)
            {
                return solution;
            }
        }
    }

    /// <summary>The solution at a point where the steps have died away; null if the climb must go on.</summary>
    private Solution? Conclude(Newton newton)
    {
        int[] touching = Boundary.TouchingRows(posed, point, rules.Unit, execution);
        if (touching.Length > 0)
        {
            // The last step, which was never evaluated, may have crossed the boundary.
            point = newton.Current.Point;
            return mayUseBarrier ? FollowBarrier() : Finish(FitStatus.OnBoundary) with { BoundaryRows = touching };
        }

        // Rows on their way to infinity can drop out of the sums altogether, which leaves the curvature next to singular.
        return newton.Factor.IsIllConditioned && (TrySeparate(everywhere: true) || TryRebase())
            ? null
            : Finish(separation is null ? FitStatus.Converged : FitStatus.Separated, newton);
    }

    /// <summary>Tries the remedies for a climb that has not converged; null if it can go on.</summary>
    private Solution? Recover(Newton newton)
    {
        bool isSlow = newton.Outcome == Outcome.Slow, isIllConditioned = newton.Factor.IsIllConditioned;
        if (newton.Outcome == Outcome.OutOfIterations)
        {
            return Finish(FitStatus.Unconverged);
        }

        if (TrySeparate(everywhere: !isSlow || isIllConditioned || guesses >= MostGuesses))
        {
            return null;
        }

        guesses++;
        return mayUseBarrier && (newton.WasBlocked || !isSlow || guesses > MostGuesses) ? FollowBarrier()
            : ((isIllConditioned || !isSlow) && TryRebase()) || isSlow ? null
            : Finish(FitStatus.Unconverged);
    }

    private bool TrySeparate(bool everywhere)
    {
        if (isSeparationSettled)
        {
            return false;
        }

        isSeparationSettled = everywhere;
        Separation? found = everywhere ? SeparationSearch.Everywhere(original, execution) : SeparationSearch.AlongStep(original, step, rules.Unit, separation, execution);
        if (found is null || found.IsSeparated.AsSpan().Count(true) <= separation?.IsSeparated.AsSpan().Count(true))
        {
            return false;
        }

        // A climb that went far has lost digits to its large coefficients.
        point = everywhere ? start : point;
        Adopt(found);
        return true;
    }

    private void Adopt(Separation? found) => (separation, posed, objective) = (found, found?.Limit(original) ?? original, null);

    private Solution? FollowBarrier()
    {
        mayUseBarrier = false;
        TrySeparate(everywhere: true);
        (posed, point, int[] rows, int steps) = Boundary.FollowBarrier(posed, start, rules with { Held = posed.Held }, execution);
        (original, start, objective) = (original with { Design = posed.Design }, point, null);
        Solution? solution = rows.Length > 0 ? Finish(FitStatus.OnBoundary) with { BoundaryRows = rows, Iterations = iterations + steps } : null;
        iterations = Math.Min(iterations + steps, rules.MaxIterations / 2);
        return solution;
    }

    private bool TryRebase()
    {
        (double[] moved, double[] movedStart) = ([.. point], [.. start]);
        if (rebasings++ >= MostRebasings || posed.Rebased(posed.Terms(), [moved, movedStart], execution) is not { } rebased)
        {
            return false;
        }

        (original, point, start) = (rebased, moved, movedStart);
        Adopt(null);
        return true;
    }

    /// <summary>Whether the rows that should fix a column weigh less than its rounding errors in the other rows, as where their means are vanishing.</summary>
    private bool RestsOnRounding(Evaluation at)
    {
        IEnumerable<double> diagonal = Enumerable.Range(0, posed.Size).Where(j => posed.Held?[j] != true).Select(j => at.Matrix[(j * posed.Size) + j]);
        return !posed.Family.IsConcave && posed.PenaltyRows.Length == 0 && diagonal.Any() && diagonal.Min() < 1e-26 * diagonal.Max();
    }

    /// <summary>Whether columns that were made under wild weights have lost so many digits that the predictors are no longer the model's.</summary>
    private bool HasLeftModel()
    {
        if (posed.Design == givenColumns)
        {
            return false;
        }

        double[] predictors = posed.Design.Times(point, execution);
        double[] nearest = StartingPoints.Project(posed with { Design = givenColumns, Offset = null, Held = null }, [.. predictors], null, execution);
        double[] misses = givenColumns.Times(nearest, execution);
        Vectors.AddScaled(misses, -1, predictors);
        return !(Vectors.Largest(misses) <= 1e-8 * (rules.Unit + Vectors.Largest(predictors)));
    }

    private Solution Finish(FitStatus status, Newton? converged = null)
    {
        Evaluation? last = converged?.Current;
        Cholesky? information = converged?.Factor;
        if (last is not { WantsMisfit: true } || !(last.Kind == Derivatives.Fisher || posed.Family.Link.Equals(posed.Family.CanonicalLink)))
        {
            Objective.Evaluate(last = new Evaluation(posed.Size).Ask(point, Derivatives.Fisher, wantsMisfit: true));
            information = new Cholesky(posed.Size, execution);
            information = status != FitStatus.OnBoundary && information.TryFactor(last.Matrix, 0, posed.Held) ? information : null;
        }

        bool isFalse = (converged is not null && (information is null || RestsOnRounding(last))) || (status != FitStatus.Unconverged && HasLeftModel());
        return new(posed, point, isFalse ? FitStatus.Unconverged : status)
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
}
