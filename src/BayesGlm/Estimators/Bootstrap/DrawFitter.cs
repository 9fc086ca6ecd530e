using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits one draw at a time, of any model, by rewriting the totals and prior of a log posterior of its own. It serves
/// one thread.
/// </summary>
internal sealed class DrawFitter : IDrawFitter
{
    private readonly DrawPlan plan;
    private readonly DrawTable table;
    private readonly Execution execution;
    private readonly double[] multipliers = [];
    private readonly RowTotals? priorTotals;
    private LogPosterior posterior;
    private Newton newton;

    public DrawFitter(DrawPlan plan, DrawTable table, CancellationToken cancellation)
    {
        (this.plan, this.table, execution) = (plan, table, plan.Threads.WithinDraw(cancellation));
        posterior = plan.ForDraws();
        if (plan.Rows is { PriorTotals: var stated } rows)
        {
            RowTotals data = posterior.Whole.Observed.Zeros();
            Batch drawn = posterior.Whole with { Observed = data, Responses = stated?.Zeros() ?? data };
            posterior = posterior with { Rows = drawn };
            priorTotals = plan.Redraw is null ? stated : stated?.Zeros();
            multipliers = new double[rows.Weighting.Length];
        }

        newton = Maximiser();
    }

    /// <summary>
    /// Whether each draw is searched for its highest maximum. Otherwise it is the one to which the full fit leads.
    /// </summary>
    public bool Searches { get; init; }

    /// <summary>A draw's highest maximum, with its rivals. It is not entered in the table.</summary>
    public Solution Try(int draw)
    {
        Reweight(draw);
        return Search();
    }

    [MethodImpl(Lanes.Hot)]
    public void Fit(int first, int count)
    {
        for (int draw = first; draw < first + count; draw++)
        {
            Reweight(draw);
            if (Searches)
            {
                table.Set(draw, Search());
            }
            else if ((!plan.IsNearBoundary || plan.Correlated is not null)
                && newton.Maximise(plan.Start.Point, plan.Start.Information) == Outcome.Converged)
            {
                table.Set(draw, newton.Point);
            }
            else
            {
                table.Set(draw, plan.Correlated is null ? Solve() : throw CorrelatedBootstrap.Unsolved(draw));
            }
        }
    }

    /// <summary>The full solver, with its searches for limits and for better columns.</summary>
    private Solution Solve()
    {
        if (plan.Inside is not { } start)
        {
            return Solver.Solve(posterior, execution, near: plan.Start);
        }

        Solution? end = Solver.From(posterior, start, posterior.SuitableStop(execution), execution);
        return end is { IsOrdinary: true } ? end : Solver.Solve(posterior, execution);
    }

    private Solution Search() => Solver.SearchFrom(posterior, Solve(), execution);

    private Newton Maximiser() =>
        plan.Maximiser(plan.Correlated?.EquationsOf(posterior, execution) ?? posterior.Objective(execution), execution);

    [MethodImpl(Lanes.Hot)]
    private void Reweight(int draw)
    {
        if (plan.Rows is null)
        {
            posterior = posterior with { Rows = plan.RowsUnder(plan.Draw(draw, [posterior.Prior], execution)[0]) };
            newton = Maximiser();
            return;
        }

        RandomStream random = plan.Draw(draw, multipliers, posterior.Prior);
        if (priorTotals is not null)
        {
            plan.Redraw?.Reweight(random, plan.Rows.PriorTotals!, priorTotals);
        }

        plan.Rows.Reweight(multipliers, priorTotals, posterior.Whole);
    }
}
