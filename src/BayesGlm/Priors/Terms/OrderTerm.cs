namespace BayesGlm.Priors.Terms;

/// <summary>The wall that confines any prior to thresholds that rise. It serves a sampler and never a climb.</summary>
/// <param name="thresholds">How many of the first coefficients they are.</param>
internal sealed class OrderTerm(int thresholds) : PriorTerm
{
    public override Action<Evaluation> Bind(TermContext context)
    {
        double[] user = new double[context.Parameters.UserSize];
        return at =>
        {
            context.Parameters.ToUser(at.Point, user);
            at.Value = Vectors.Rises(user.AsSpan(0, thresholds)) ? at.Value : double.NegativeInfinity;
        };
    }
}
