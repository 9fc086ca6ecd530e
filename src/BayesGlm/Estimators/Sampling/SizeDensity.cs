using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// The posterior of the coefficients and the log of a negative binomial size. The prior makes 1/√size, the coefficient of variation of
/// the rates behind the counts, exponential with mean 1: it is proper, and has most of its density at the Poisson limit.
/// </summary>
internal sealed class SizeDensity : ModelDensity
{
    private readonly Summand likelihood;
    private readonly LogPrior prior;

    public SizeDensity(SamplingTarget target, Execution execution)
        : base(target)
    {
        Problem problem = target.Problem;
        RowTotals data = problem.Data;
        double[] counts = [.. data.Totals[0].Zip(data.Weights, (total, weight) => total / weight)];
        likelihood = new(new Objective(problem.Design, MarginalTerms.NegativeBinomial(problem.Family, counts, data.Weights), problem.Offset, execution));
        prior = new(target, target.RowsAlone(data), execution);
    }

    public override string OtherName => "(Size)";

    public override IEnumerable<string> Treatment => ["Size: sampled, with 1/sqrt(size) exponential with mean 1"];

    public override void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        base.Report(position, parameters);
        parameters[^1] = Math.Exp(position[^1]);
    }

    protected override double Accumulate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double variation = Math.Exp(-position[^1] / 2);
        gradient[^1] = (variation - 1) / 2;
        return likelihood.Add(1, position, gradient) + prior.Add(position, gradient) - variation - (position[^1] / 2);
    }
}
