using BayesGlm.Numerics;
using BayesGlm.Text;

namespace BayesGlm.Estimators.Sampling;

/// <summary>The posterior of the coefficients alone, at the mode's dispersion and size: the engine's own objective over φ.</summary>
internal sealed class CoefficientDensity(SamplingTarget target, Execution execution) : ModelDensity(target)
{
    private readonly Summand rows = Summand.Of(target.RowsAlone(target.Problem.Totals), target, execution);
    private readonly LogPrior prior = new(target, target.RowsAlone(target.Problem.Totals), execution);

    public override IEnumerable<string> Treatment
    {
        get
        {
            (Dispersion dispersion, Family family) = (Target.Mode.Likelihood.Model.Dispersion, Target.Mode.Family);
            if (dispersion.IsEstimated || Target.Dispersion != 1)
            {
                yield return $"Dispersion: held at {TextTable.Number(Target.Dispersion, 7)} ({dispersion})";
            }

            if (family.Size is { } size)
            {
                string source = !family.EstimatesSize ? "fixed" : dispersion.Value == 1 ? "its estimate: under this prior a free size makes the posterior improper" : "its estimate";
                yield return $"Size: held at {TextTable.Number(size, 7)} ({source})";
            }
        }
    }

    protected override double Accumulate(ReadOnlySpan<double> position, Span<double> gradient) =>
        rows.Add(1 / Target.Dispersion, position, gradient) + prior.Add(position, gradient);
}
