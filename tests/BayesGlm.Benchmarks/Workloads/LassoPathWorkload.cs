using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// The lasso's path of 100 fits for a logistic regression on 10,000 rows of 1,000 columns, of which 50 matter. The
/// estimates of every 25th fit are compared, to the accuracy that glmnet's default tolerance gives.
/// </summary>
internal sealed class LassoPathWorkload() : Workload("lasso-path", Target.TimesFaster(2), tolerance: 2e-3)
{
    private const int Columns = 1_000, Effects = 50;

    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(10_000, size), Columns);
        double[] predictor = Array.ConvertAll(simulation.Predictor, _ => -0.5);
        for (int k = 0; k < Effects; k++)
        {
            double slope = (k % 2 == 0 ? 1 : -1) * (0.5 - (0.4 * k / (Effects - 1)));
            predictor = [.. predictor.Zip(simulation.Data.Numbers($"x{1 + (k * Columns / Effects)}"), (eta, x) => eta + (slope * x))];
        }

        Dataset data = simulation.Data.With("y", predictor.Select(eta => Bernoulli.Sample(simulation.Random, 1 / (1 + Math.Exp(-eta)))));
        return new(Ours, Rival.Peer("glmnet", Rival.R, "lasso-path.R", () => [Rival.Export(data, scratch)]));

        Answer Ours()
        {
            PenaltyPath path = Simulation.LogisticModel(data).FitPath(new() { Folds = 0 });
            double[] estimates = [.. path.Fits.Where((_, k) => k % 25 == 24).SelectMany(fit => fit.Coefficients).Select(each => each.Estimate)];
            return new(estimates, Array.ConvertAll(estimates, _ => 1.0));
        }
    }
}
