namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// The mixture of several models that best predicts the rows that were left out (Yao, Vehtari, Simpson and Gelman,
/// 2018).
/// </summary>
internal static class Stacking
{
    private const int MostSteps = 200;

    /// <summary>The barrier fades to this, and the weights are then good to about its square root at worst.</summary>
    private const double LastBarrier = 1e-13;

    /// <summary>
    /// The maximum over w ≥ 0 of mean log Σ wₖ pₖ − Σ wₖ has weights that sum to 1, so only the bounds are left. A
    /// primal-dual interior-point method meets them, and shares the weight equally between models that predict alike.
    /// </summary>
    /// <param name="logDensities">For each model, the log predictive density of each row.</param>
    /// <param name="counts">How many observations each row stands for.</param>
    public static double[] Weights(double[][] logDensities, double[] counts)
    {
        int models = logDensities.Length;
        double[][] densities = RelativeToBest(logDensities);
        double observations = counts.Sum();
        double[] shares = Array.ConvertAll(counts, count => count / observations);
        double[] weights = [.. Enumerable.Repeat(1.0 / models, models)], slacks = [.. Enumerable.Repeat(1.0, models)];
        var factor = new Cholesky(models);
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            (double[] gradient, double[] curvature) = Derivatives(densities, shares, weights);
            double gap = Vectors.Dot(weights, slacks) / models;
            double miss = gradient.Zip(slacks, (slope, slack) => Math.Abs(slope + slack)).Max();
            if (gap < 2 * LastBarrier && miss < 1e-10)
            {
                break;
            }

            // The barrier must not fade before the gradient has been met, or the steps would stall at a bound.
            double barrier = Math.Max(Math.Min(gap, Math.Max(gap, miss / models) / 5), LastBarrier);
            double[] step = [.. gradient.Zip(weights, (slope, weight) => slope + (barrier / weight))];
            for (int k = 0; k < models; k++)
            {
                curvature[(k * models) + k] += slacks[k] / weights[k];
            }

            _ = factor.FactorSkipping(curvature, share: 1e-15);
            factor.Solve(step);
            double[] slackStep = [.. slacks.Select((slack, k) => ((barrier - (slack * step[k])) / weights[k]) - slack)];
            double length = Math.Min(LengthWithinBounds(weights, step), LengthWithinBounds(slacks, slackStep));
            Vectors.AddScaled(weights, length, step);
            Vectors.AddScaled(slacks, length, slackStep);
        }

        double[] kept = [.. weights.Zip(slacks, (weight, slack) => weight > slack ? weight : 0)];
        Vectors.Scale(kept, 1 / kept.Sum());
        return kept;
    }

    /// <summary>Each row's densities over its best one, so that they cannot all underflow.</summary>
    private static double[][] RelativeToBest(double[][] logDensities)
    {
        double[] best = [.. logDensities[0]];
        Array.ForEach(logDensities, logs => TensorPrimitives.Max(best, logs, best));
        return [.. logDensities.Select(logs => logs.Zip(best, Ratio).ToArray())];

        static double Ratio(double log, double top) => log == top ? 1 : Math.Exp(log - top);
    }

    private static (double[] Gradient, double[] Curvature) Derivatives(
        double[][] densities, double[] shares, double[] weights)
    {
        int models = weights.Length;
        double[] mixture = new double[shares.Length], weighted = new double[shares.Length];
        for (int k = 0; k < models; k++)
        {
            Vectors.AddScaled(mixture, weights[k], densities[k]);
        }

        double[] gradient = new double[models], curvature = new double[models * models];
        for (int k = 0; k < models; k++)
        {
            TensorPrimitives.Multiply(densities[k], shares, weighted);
            TensorPrimitives.Divide(weighted, mixture, weighted);
            gradient[k] = Vectors.Sum(weighted) - 1;
            TensorPrimitives.Divide(weighted, mixture, weighted);
            for (int l = 0; l <= k; l++)
            {
                curvature[(k * models) + l] = curvature[(l * models) + k] = Vectors.Dot(weighted, densities[l]);
            }
        }

        return (gradient, curvature);
    }

    /// <summary>The full step, or as much of it as leaves a tenth of each value.</summary>
    private static double LengthWithinBounds(double[] values, double[] step) =>
        values.Zip(step, (value, change) => change < 0 ? Math.Min(1, -0.9 * value / change) : 1).Min();
}
