namespace BayesGlm.Priors.Terms;

/// <summary>
/// A conjugate density on its own. A plain mode has its totals added to the data's, which costs no pass, but there they
/// would move with a sampled dispersion or size, or with the group effects.
/// </summary>
internal sealed class ConjugateTerm(RowTotals totals, bool hasCurvature = false) : PriorTerm
{
    public override bool HasCurvature => hasCurvature;

    public override bool ReadsRows => true;

    public override Action<Evaluation> Bind(TermContext context)
    {
        var sum = new RowSum(context.Rows.Whole with { Responses = totals }, context.Density, context.Execution);
        var own = new Evaluation(sum);
        return at =>
        {
            sum.Evaluate(own.Ask(at.Point.AsSpan(0, sum.Size), hasCurvature ? at.Wanted : Derivatives.Gradient));
            at.Value += context.Weight * own.Value;
            at.Magnitude += context.Weight * own.Magnitude;
            Vectors.AddScaled(at.Gradient.AsSpan(0, sum.Size), context.Weight, own.Gradient);
            for (int i = 0; i < sum.Size && own.HasCurvature; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    at.Curvature[i, j] += context.Weight * own.Curvature[i, j];
                }
            }
        };
    }
}
