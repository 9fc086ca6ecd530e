using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// A family with parts on 10⁵ rows. Its mean has 20 columns, and any other formula has five of them. The mean's slopes
/// are compared. BAYESGLM_PEER names another of the peers that families.R knows for it.
/// </summary>
/// <param name="name">The name on the command line.</param>
/// <param name="peer">The fastest peer.</param>
/// <param name="family">The family.</param>
/// <param name="draw">A response, from the predictors of its mean and of its second part.</param>
internal sealed class FamilyWorkload(string name, string peer, Family family, Func<Random, double, double, double> draw)
    : Workload(name, Target.TimesFaster(20), tolerance: 0.05)
{
    private const string Second = "~ x1 + x2 + x3 + x4 + x5";

    public static FamilyWorkload[] All =>
    [
        new("ordinal", "ordinal", Family.Ordinal(), (random, eta, _) => Math.Clamp(Math.Round(3 + eta + Logistic.Sample(random, 0, 1)), 1, 5)),
        new("beta", "mgcv", Family.Beta(), (random, eta, _) => Math.Clamp(Beta.Sample(random, 30 * Share(eta), 30 * Share(-eta)), 1e-9, 1 - 1e-9)),
        new("zero-inflated", "pscl", Family.ZeroInflated(Family.Poisson(), Second), Inflated),
        new("hurdle", "pscl", Family.Hurdle(Family.NegativeBinomial(), Second), OverHurdle),
        new("dispersion", "mgcv", Family.Normal(), (random, eta, second) => Normal.Sample(random, eta, Math.Exp(second))),
    ];

    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(100_000, size), columns: 20);
        Dataset data = simulation.Data.With(
            "y", simulation.Predictor.Zip(simulation.Data.Numbers("x1"), (eta, x) => draw(simulation.Random, eta, (0.4 * x) - 1)));
        string chosen = Environment.GetEnvironmentVariable("BAYESGLM_PEER") ?? peer;
        return new(Ours, Rival.Peer(chosen, Rival.R, "families.R", () => [Rival.Export(data, scratch), Name, Second, chosen]));

        Answer Ours()
        {
            GlmFit fit = Glm.FromFormula("y ~ .", data, family, new() { DispersionFormula = Name == "dispersion" ? Second : null }).Fit();
            Coefficient[] slopes = [.. fit.Coefficients.Where(each => each.Name.StartsWith('x'))];
            return new([.. slopes.Select(each => each.Estimate)], [.. slopes.Select(each => each.StandardError)]);
        }
    }

    private static double Share(double logit) => 1 / (1 + Math.Exp(-logit));

    private static double Inflated(Random random, double eta, double zero) =>
        random.NextDouble() < Share(zero) ? 0 : Poisson.Sample(random, Math.Exp(1 + eta));

    private static double OverHurdle(Random random, double eta, double zero)
    {
        double count = 0;
        while (count == 0)
        {
            count = Poisson.Sample(random, Math.Exp(1 + eta) * Gamma.Sample(random, 2, 2));
        }

        return random.NextDouble() < Share(zero) ? 0 : count;
    }
}
