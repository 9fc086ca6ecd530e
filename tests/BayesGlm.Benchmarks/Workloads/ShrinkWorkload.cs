using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Beta-binomial empirical Bayes on 100,000 rows of 5 to 200 trials and 10 columns. Our side also shrinks every row.</summary>
internal sealed class ShrinkWorkload() : Workload("shrink", Target.TimesFaster(170), tolerance: 1e-2)
{
    private const double PriorPrecision = 20;

    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(100_000, size), columns: 10);
        Random random = simulation.Random;
        int[] trials = [.. simulation.Predictor.Select(_ => random.Next(5, 201))];
        int[] successes = [.. simulation.Probabilities.Zip(trials, (p, n) => Binomial.Sample(random, Beta.Sample(random, PriorPrecision * p, PriorPrecision * (1 - p)), n))];
        Dataset data = simulation.Data.With("successes", successes).With("failures", trials.Zip(successes, (n, k) => n - k));
        return new(() => Fit(data), Rival.Peer("glmmTMB", Rival.R, "shrink.R", () => [Rival.Export(data, scratch)]));
    }

    private static Answer Fit(Dataset data)
    {
        EmpiricalBayesFit fit = Glm.FromFormula("cbind(successes, failures) ~ .", data, Family.Binomial()).FitEmpiricalBayes();
        return new([.. fit.Coefficients.Select(c => c.Estimate), fit.PriorPrecision], [.. fit.Coefficients.Select(c => c.StandardError), fit.PriorPrecisionStandardError]);
    }
}
