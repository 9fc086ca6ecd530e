namespace BayesGlm.Priors.Terms;

/// <summary>
/// A conjugate density on its own, for a sampler. A mode has its totals added to the data's, which costs no pass, but
/// there they would move with the dispersion or the size. It gives a gradient and no curvature.
/// </summary>
internal sealed class ConjugateTerm(RowTotals totals) : PriorTerm
{
    public override bool HasCurvature => false;

    public override bool ReadsRows => true;

    public override Action<Evaluation> Bind(TermContext context)
    {
        var sum = new RowSum(context.Rows.Whole with { Responses = totals }, context.Density, context.Execution);
        var own = new Evaluation(sum);
        return at =>
        {
            sum.Evaluate(own.Ask(at.Point.AsSpan(0, sum.Size), Derivatives.Gradient));
            at.Value += context.Weight * own.Value;
            at.Magnitude += context.Weight * own.Magnitude;
            Vectors.AddScaled(at.Gradient.AsSpan(0, sum.Size), context.Weight, own.Gradient);
        };
    }
}
