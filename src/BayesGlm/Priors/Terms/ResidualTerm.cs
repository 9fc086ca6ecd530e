namespace BayesGlm.Priors.Terms;

/// <summary>The prior of a residual spread, as a density of the log of a dispersion or of a size.</summary>
/// <param name="spread">The prior of √dispersion, or of 1/√size.</param>
/// <param name="place">Where that log lies in a point.</param>
/// <param name="isSize">Whether it is the log of a size.</param>
internal sealed class ResidualTerm(Spread spread, int place, bool isSize) : PriorTerm
{
    public override Action<Evaluation> Bind(TermContext context) => at =>
    {
        double power = isSize ? -0.5 : 0.5;
        (double value, double slope, double curvature) = spread.OfLog(power * at.Point[place]);
        at.Value += context.Weight * value;
        at.Magnitude += context.Weight * Math.Abs(value);
        at.Gradient[place] += context.Weight * power * slope;
        if (at.HasCurvature)
        {
            at.Curvature[place, place] += context.Weight * power * power * curvature;
        }
    };
}
