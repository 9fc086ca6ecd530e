using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits a few draws of a long design side by side: their climbs advance in step, so that each block of X comes from memory
/// once for all of them. It needs a plan that shares passes. One instance serves one thread.
/// </summary>
internal sealed class BatchFitter : IDrawFitter
{
    private readonly DrawPlan plan;
    private readonly DrawTable table;
    private readonly CancellationToken cancellation;
    private readonly FamilyTerms terms;
    private readonly RowSums sums;
    private readonly DesignBlock x;
    private readonly RowBlock plain, scaled;
    private readonly Climber[] climbers;

    public BatchFitter(DrawPlan plan, DrawTable table, int batch, CancellationToken cancellation)
    {
        (this.plan, this.table, this.cancellation) = (plan, table, cancellation);
        (terms, x) = (plan.Problem.Terms(), new(Design));
        sums = new(Design.Layout, terms);
        (plain, scaled) = (new(Design.BlockRows, terms.Predictors, terms.ScratchRows), new(Design.BlockRows, terms.Predictors, 0));
        climbers = [.. Enumerable.Range(0, batch).Select(_ => new Climber(plan, sums))];
    }

    private WorkingDesign Design => plan.Problem.Design;

    private DrawFitter Fallback => field ??= new(plan, table, cancellation);

    public void Fit(int first, int count)
    {
        List<Climber> climbing = [.. climbers[..count]];
        for (int k = 0; k < count; k++)
        {
            climbers[k].Begin(first + k);
        }

        for (bool isAtStart = true; climbing.Count > 0; isAtStart = false)
        {
            Answer(climbing, isAtStart);
            climbing.RemoveAll(climber => !climber.Questions.MoveNext());
        }

        for (int k = 0; k < count; k++)
        {
            if (climbers[k].Newton.Outcome == Outcome.Converged)
            {
                table.Set(first + k, climbers[k].Newton.Point);
            }
            else
            {
                Fallback.Fit(first + k, 1);
            }
        }
    }

    /// <summary>Answers each climb's question in one pass. At the start all ask about one point, so they share the row terms too.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Answer(List<Climber> climbing, bool isAtStart)
    {
        foreach (Climber climber in climbing)
        {
            climber.Sums.Clear();
            climber.Predictors.MoveTo(climber.Question.Point);
        }

        WorkMeter.Current?.CountRead(Design.Rows);
        for (int block = 0; block < Design.Blocks; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            x.MoveTo(block);
            int next = x.Start + x.Count;
            foreach (Climber climber in climbing)
            {
                // The processor does not foresee so many streams at once.
                Vectors.Prefetch(climber.Multipliers.AsSpan(next, Math.Min(x.Count, Design.Rows - next)));
                Derivatives kind = climber.Question.Kind;
                if (!isAtStart || climber == climbing[0])
                {
                    climber.Predictors.Fill(x, plain);
                    terms.Evaluate(plain, kind);
                }

                Scale(plain.Read(climber.Multipliers, 0), kind);
                sums.Add(x, scaled, kind, climber.Sums);
            }
        }

        foreach (Climber climber in climbing)
        {
            sums.Read(climber.Sums, climber.Question);
            climber.Penalty?.AddTo(climber.Question);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Scale(ReadOnlySpan<double> multipliers, Derivatives kind)
    {
        scaled.MoveTo(x.Start, x.Count);
        plain.Predictor(0).CopyTo(scaled.Predictor(0));
        TileKernels.Best.MultiplyEach(plain.Value, multipliers, scaled.Value);
        for (int k = 0; k < terms.Predictors; k++)
        {
            TileKernels.Best.MultiplyEach(plain.Score(k), multipliers, scaled.Score(k));
            for (int l = 0; l <= k && kind != Derivatives.Gradient; l++)
            {
                TileKernels.Best.MultiplyEach(plain.Curvature(k, l), multipliers, scaled.Curvature(k, l));
            }
        }
    }

    /// <summary>The work space of one draw.</summary>
    private sealed class Climber(DrawPlan plan, RowSums sums)
    {
        private readonly AlignedBuffer buffer = new(sums.Length(Derivatives.Observed));
        private readonly double[] shifts = new double[plan.Problem.PenaltyRows.Length];

        public Penalty? Penalty { get; } = plan.Problem.Penalty();

        public double[] Multipliers { get; } = new double[plan.Weighting.Length];

        public Newton Newton { get; } = new(plan.Problem.Size, plan.Rules);

        public BlockPredictors Predictors { get; } = new(plan.Problem.Design, plan.Problem.Terms(), plan.Problem.Offset);

        public IEnumerator<Evaluation> Questions { get; private set; } = null!;

        public Evaluation Question => Questions.Current;

        public Span<double> Sums => buffer.Slice(0, sums.Length(Question.Kind));

        /// <summary>Takes up a draw, and asks its first question.</summary>
        public void Begin(int draw)
        {
            plan.Draw(draw, Multipliers, shifts);
            PriorRedraw.Recentre(plan.Problem.PenaltyRows, shifts, Penalty?.Rows ?? []);
            Questions = Newton.Questions(plan.Start.Point, plan.Start.Information).GetEnumerator();
            Questions.MoveNext();
        }
    }
}
