using System.Runtime.CompilerServices;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>Fits one draw at a time, of any model, by rewriting the totals and prior of a problem of its own. One instance serves one thread.</summary>
internal sealed class DrawFitter : IDrawFitter
{
    private readonly DrawPlan plan;
    private readonly DrawTable table;
    private readonly Execution execution;
    private readonly Problem problem;
    private readonly IObjective objective;
    private readonly Newton newton;
    private readonly double[] multipliers, shifts;
    private readonly RowTotals? priorTotals;

    public DrawFitter(DrawPlan plan, DrawTable table, CancellationToken cancellation)
    {
        (this.plan, this.table, execution) = (plan, table, new(1, cancellation));
        RowTotals data = plan.Problem.Data.Zeros();
        problem = plan.Problem with { Data = data, Totals = plan.PriorTotals?.Zeros() ?? data, PenaltyRows = [.. plan.Problem.PenaltyRows] };
        priorTotals = plan.Redraw is null ? plan.PriorTotals : plan.PriorTotals?.Zeros();
        objective = problem.Objective(execution);
        newton = new(problem.Size, plan.Rules);
        (multipliers, shifts) = (new double[plan.Weighting.Length], new double[problem.PenaltyRows.Length]);
    }

    /// <summary>Whether each draw is searched for its highest maximum. Otherwise it is the one to which the full fit leads.</summary>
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
            else if (!plan.IsNearBoundary && newton.Maximise(objective, plan.Start.Point, plan.Start.Information) == Outcome.Converged)
            {
                table.Set(draw, newton.Point);
            }
            else
            {
                table.Set(draw, Solve());
            }
        }
    }

    /// <summary>The full solver, with its searches for limits and for better columns.</summary>
    private Solution Solve() => Solver.Solve(problem, execution, near: plan.Start);

    private Solution Search() => Solver.SearchFrom(problem, Solve(), execution);

    [MethodImpl(Lanes.Hot)]
    private void Reweight(int draw)
    {
        RandomStream random = plan.Draw(draw, multipliers, shifts);
        if (objective is Objective { Penalty: { } penalty })
        {
            PriorRedraw.Recentre(plan.Problem.PenaltyRows, shifts, problem.PenaltyRows);
            PriorRedraw.Recentre(plan.Problem.PenaltyRows, shifts, penalty.Rows);
        }

        if (priorTotals is not null)
        {
            plan.Redraw?.Reweight(random, plan.PriorTotals!, priorTotals);
        }

        RowTotals points = plan.Weighting.Support.Totals;
        Gather(points.Weights, problem.Data.Weights, priorTotals?.Weights, problem.Totals.Weights);
        for (int h = 0; h < points.Totals.Length; h++)
        {
            Gather(points.Totals[h], problem.Data.Totals[h], priorTotals?.Totals[h], problem.Totals.Totals[h]);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Gather(double[] ofPoints, Span<double> ofData, double[]? ofPrior, Span<double> ofBoth)
    {
        (int[] rows, double[] factors) = (plan.RowOfPoint, multipliers);
        ofData.Clear();
        for (int point = 0; point < rows.Length; point++)
        {
            ofData[rows[point]] += factors[point] * ofPoints[point];
        }

        if (ofPrior is not null)
        {
            ofPrior.CopyTo(ofBoth);
            Vectors.AddScaled(ofBoth[..ofData.Length], 1, ofData);
        }
    }
}
