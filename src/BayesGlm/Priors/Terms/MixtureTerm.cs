using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Priors.Terms;

/// <summary>
/// A normal prior whose scales are sampled. It has a pole where they vanish, so there is no mode, and a climb sees the
/// plain normal prior from whose mode a sampler starts.
/// </summary>
internal class MixtureTerm(ScaledNormal mixture) : PriorTerm
{
    public override ScaledNormal Mixture => mixture;

    public override PenaltyRow[] Confined => mixture.Rows;

    public override Action<Evaluation> Bind(TermContext context) => new NormalTerm(mixture.Rows).Bind(context);

    public override void Draw(RandomStream random, Span<double> misses, Span<double> scales)
    {
        double[] parameters = new double[mixture.Law.Size], standardised = new double[misses.Length];
        mixture.Law.Draw(random, parameters);
        mixture.Law.Report(parameters, scales);
        mixture.Law.Evaluate(parameters, misses);
        random.FillNormal(standardised);
        standardised = mixture.Root?.Multiply(Vector<double>.Build.Dense(standardised)).ToArray() ?? standardised;
        for (int k = 0; k < misses.Length; k++)
        {
            misses[k] = standardised[k] * Math.Exp(-misses[k] / 2);
        }
    }
}
