namespace BayesGlm.Priors.Terms;

/// <summary>
/// The prior of a negative binomial's log size. It makes 1/√size, the coefficient of variation of the rates behind the
/// counts, exponential with mean 1: it is proper, and has most of its density at the Poisson limit.
/// </summary>
internal sealed class SizeTerm(ParameterBlock logSize) : PriorTerm
{
    public override Action<Evaluation> Bind(TermContext context) => at =>
    {
        int place = logSize.Start;
        double variation = Math.Exp(-at.Point[place] / 2);
        at.Value -= context.Weight * (variation + (at.Point[place] / 2));
        at.Gradient[place] += context.Weight * (variation - 1) / 2;
        if (at.HasCurvature)
        {
            at.Curvature[place, place] += context.Weight * variation / 4;
        }
    };
}
