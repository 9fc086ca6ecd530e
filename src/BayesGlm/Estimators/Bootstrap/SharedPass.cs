using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>A pass that answers a question from each of several draws. A draw is known by its slot.</summary>
internal interface ISharedPass
{
    /// <summary>The likelihood that the draws reweight.</summary>
    RowSum Rows { get; }

    /// <summary>Gives the slots to a run of draws, and moves each one's prior.</summary>
    void Begin(int first, PriorTerms[] priors);

    void Ask(int slot, Evaluation at);

    void AnswerAll();
}

/// <summary>The pass over rows in memory, where each slot holds its multipliers.</summary>
internal sealed class HeldPass(DrawPlan plan, int slots, Execution execution) : ISharedPass
{
    private readonly double[][] multipliers =
        [.. Enumerable.Range(0, slots).Select(_ => new double[plan.Rows!.Weighting.Length])];

    private readonly SharedSum sum = new(plan.Posterior.Whole, plan.Posterior.Density, execution);
    private readonly List<SharedSum.Question> asked = [];

    public RowSum Rows { get; } = new(plan.Posterior.Rows, plan.Posterior.Density, execution);

    public void Begin(int first, PriorTerms[] priors)
    {
        for (int slot = 0; slot < priors.Length; slot++)
        {
            plan.Draw(first + slot, multipliers[slot], priors[slot]);
        }
    }

    public void Ask(int slot, Evaluation at) => asked.Add(new(at, multipliers[slot]));

    public void AnswerAll()
    {
        sum.Answer([.. asked]);
        asked.Clear();
    }
}
