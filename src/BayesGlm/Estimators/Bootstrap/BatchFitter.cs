using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits draws of a long design side by side: their climbs advance in step, and one pass answers them all.
/// It needs a plan that shares passes, and serves one thread.
/// </summary>
internal sealed class BatchFitter : IDrawFitter
{
    private readonly DrawPlan plan;
    private readonly DrawTable table;
    private readonly ISharedPass pass;
    private readonly DrawClimb[] climbs;

    public BatchFitter(DrawPlan plan, DrawTable table, int batch, CancellationToken cancellation)
    {
        (this.plan, this.table) = (plan, table);
        pass = plan.SharedPass(batch, plan.Threads.WithinDraw(cancellation));
        climbs = [.. Enumerable.Range(0, batch).Select(slot => new DrawClimb(plan, pass, slot))];
    }

    private DrawFitter Fallback => field ??= new(plan, table, pass.Rows.Execution.Cancellation);

    public void Fit(int first, int count)
    {
        pass.Begin(first, Array.ConvertAll(climbs[..count], climb => climb.Prior));
        List<DrawClimb> active = [.. climbs[..count]];
        active.ForEach(climb => climb.Begin());
        while (active.Count > 0)
        {
            active.ForEach(climb => climb.Ask());
            pass.AnswerAll();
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
        private readonly ISharedPass pass;
        private readonly int slot;
        private readonly Objective objective;
        private IEnumerator<Evaluation> questions = null!;

        public DrawClimb(DrawPlan plan, ISharedPass pass, int slot)
        {
            (this.plan, this.pass, this.slot) = (plan, pass, slot);
            LogPosterior posterior = plan.ForDraws();
            (Prior, objective) = (posterior.Prior, posterior.Objective(pass.Rows, pass.Rows.Execution));
            Newton = plan.Maximiser(objective, pass.Rows.Execution);
        }

        public PriorTerms Prior { get; }

        public Newton Newton { get; }

        public void Begin()
        {
            questions = Newton.Questions(plan.Start.Point, plan.Start.Information).GetEnumerator();
            questions.MoveNext();
        }

        /// <summary>Puts its question to the next pass.</summary>
        public void Ask() => pass.Ask(slot, questions.Current);

        /// <summary>Takes the answer, and says whether it has another question.</summary>
        public bool Advance()
        {
            objective.AddPrior(questions.Current);
            return questions.MoveNext();
        }
    }
}
