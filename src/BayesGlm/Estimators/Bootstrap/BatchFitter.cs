using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits a few draws of a long design side by side: their climbs advance in step, and one pass answers them all.
/// It needs a plan that shares passes, and serves one thread.
/// </summary>
internal sealed class BatchFitter : IDrawFitter
{
    private readonly DrawPlan plan;
    private readonly DrawTable table;
    private readonly RowSum rows;
    private readonly DrawClimb[] climbs;

    public BatchFitter(DrawPlan plan, DrawTable table, int batch, CancellationToken cancellation)
    {
        (this.plan, this.table) = (plan, table);
        rows = new(plan.Posterior.Rows, plan.Posterior.Density, new(1, cancellation));
        climbs = [.. Enumerable.Range(0, batch).Select(_ => new DrawClimb(plan, rows))];
    }

    private DrawFitter Fallback => field ??= new(plan, table, rows.Execution.Cancellation);

    public void Fit(int first, int count)
    {
        for (int k = 0; k < count; k++)
        {
            climbs[k].Begin(first + k);
        }

        List<DrawClimb> active = [.. climbs[..count]];
        while (active.Count > 0)
        {
            active.ForEach(climb => climb.Ask());
            rows.AnswerAll();
            active.RemoveAll(climb => !climb.Advance());
        }

        for (int k = 0; k < count; k++)
        {
            if (climbs[k].Newton.Outcome == Outcome.Converged)
            {
                table.Set(first + k, climbs[k].Newton.Point);
            }
            else
            {
                Fallback.Fit(first + k, 1);
            }
        }
    }

    /// <summary>The climb of one draw at a time.</summary>
    private sealed class DrawClimb
    {
        private readonly DrawPlan plan;
        private readonly RowSum rows;
        private readonly LogPosterior posterior;
        private readonly Objective objective;
        private readonly double[] multipliers;
        private IEnumerator<Evaluation> questions = null!;

        public DrawClimb(DrawPlan plan, RowSum rows)
        {
            (this.plan, this.rows) = (plan, rows);
            posterior = plan.ForDraws();
            objective = posterior.Objective(rows, rows.Execution);
            multipliers = new double[plan.Weighting.Length];
            Newton = plan.Maximiser(objective, rows.Execution);
        }

        public Newton Newton { get; }

        public void Begin(int draw)
        {
            plan.Draw(draw, multipliers, posterior.Prior);
            questions = Newton.Questions(plan.Start.Point, plan.Start.Information).GetEnumerator();
            questions.MoveNext();
        }

        /// <summary>Puts its question to the next pass.</summary>
        public void Ask() => rows.Ask(questions.Current, multipliers);

        /// <summary>Takes the answer, and says whether it has another question.</summary>
        public bool Advance()
        {
            objective.AddPrior(questions.Current);
            return questions.MoveNext();
        }
    }
}
