using System.Buffers;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>The shared pass over a source. Each batch is read once, and serves the draws a few at a time.</summary>
internal sealed class SourcePass(DrawPlan plan, Likelihood likelihood, Execution execution) : ISharedPass
{
    private readonly SumLayout layout = new(plan.Posterior.Rows);
    private readonly List<(int Slot, Evaluation At)> asked = [];
    private DrawnWeights[] weights = [];

    public RowSum Rows { get; } = new(plan.Posterior.Rows, plan.Posterior.Density, execution);

    public void Begin(int first, PriorTerms[] priors) => weights = plan.Draw(first, priors, execution);

    public void Ask(int slot, Evaluation at) => asked.Add((slot, at));

    public void AnswerAll()
    {
        List<Question> questions = [];
        int length = 0;
        foreach ((int slot, Evaluation at) in asked)
        {
            questions.Add(new(weights[slot], at.Point, at.Wanted, at.WantsMisfit, length));
            length += layout.Length(at.Wanted);
        }

        var sum = new DrawSums(plan.Source!.Index, plan.Posterior.Density, [.. questions], length);
        double[] sums = likelihood.Sum(plan.Posterior.Rows, sum, execution);
        for (int q = 0; q < asked.Count; q++)
        {
            layout.Read(sums.AsSpan(questions[q].Start), asked[q].At);
        }

        asked.Clear();
    }

    /// <summary>What one draw asks, and where its sums begin.</summary>
    private sealed record Question(
        DrawnWeights Weights, double[] Point, Derivatives Wanted, bool WantsMisfit, int Start)
    {
        public Evaluation For(RowSum rows) => new Evaluation(rows).Ask(Point, Wanted, WantsMisfit);
    }

    private sealed record DrawSums(ClassIndex Index, RowDensity Density, Question[] Questions, int Length) : PosedSum
    {
        /// <summary>The draws whose multipliers a thread holds at a time.</summary>
        private const int Together = 8;

        public override double[] Of(Batch rows, Likelihood data, Execution execution)
        {
            WorkingDesign design = rows.Design.InSmallBlocks();
            rows = rows.WithDesign(design) with { FirstRow = 0 };
            rows.Design.KeepPacked();
            var weights = new BatchWeights(Index, data);
            bool isByRow = Index.Classes.Unit == BootstrapUnit.Row;
            Question[][] shares = [.. Questions.Chunk(isByRow ? Together : 1)];
            double[] sums = new double[Length];
            execution.ForEach(shares.Length, (_, share) =>
            {
                Question[] own = shares[share];
                var sum = new RowSum(
                    isByRow ? rows : weights.Reweight(rows, own[0].Weights), Density, execution with { Threads = 1 });
                List<double[]> rooms = [];
                foreach (Question question in own)
                {
                    rooms.Add(ArrayPool<double>.Shared.Rent(rows.Rows));
                    sum.Ask(question.For(sum), isByRow ? weights.Fill(question.Weights, rooms[^1]) : null);
                }

                sum.SumAll().CopyTo(sums.AsSpan(own[0].Start));
                rooms.ForEach(room => ArrayPool<double>.Shared.Return(room));
            });
            return sums;
        }
    }
}
