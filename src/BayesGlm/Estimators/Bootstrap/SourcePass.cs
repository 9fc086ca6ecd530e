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

        private bool IsByRow => Index.Classes.Unit == BootstrapUnit.Row;

        public override double[] Of(Batch rows, Likelihood data, Execution execution)
        {
            var weights = new BatchWeights(Index, data);
            Question[][] shares = [.. Questions.Chunk(IsByRow ? Together : 1)];
            double[] sums = new double[Length];
            Execution alone = execution with { Threads = 1 };
            execution.ForEach(shares.Length, (_, share) => Answer(shares[share], rows, weights, sums, alone));
            return sums;
        }

        private void Answer(Question[] own, Batch rows, BatchWeights weights, double[] sums, Execution execution)
        {
            Batch drawn = IsByRow ? rows : weights.Reweight(rows, own[0].Weights);
            var ofOne = new RowSum(drawn, Density, execution);
            double[]? Multipliers(Question question) =>
                IsByRow ? weights.Fill(question.Weights, ArrayPool<double>.Shared.Rent(rows.Rows)) : null;
            var asked = Array.ConvertAll(own, each => new SharedSum.Question(each.For(ofOne), Multipliers(each)));
            var sum = new SharedSum(drawn, Density, execution);
            sum.Sum(asked);
            for (int q = 0; q < own.Length; q++)
            {
                sum.SumsOf(q).CopyTo(sums.AsSpan(own[q].Start));
                if (asked[q].Multipliers is { } room)
                {
                    ArrayPool<double>.Shared.Return(room);
                }
            }
        }
    }
}
