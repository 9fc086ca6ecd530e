using BayesGlm.Draws;
using BayesGlm.Estimators.Sampling;

namespace BayesGlm.Reweighting.Scaling;

/// <summary>Finds the prior and the likelihood in each of a posterior's draws, and scales both.</summary>
internal static class PowerScaler
{
    /// <summary>The rows are summed in so many parts, so that any number of threads gives the same bits.</summary>
    private const int MostParts = 64;

    public static PowerScaling Run(
        Likelihood likelihood, Prior? prior, Posterior posterior, PowerScaleOptions options, Execution execution)
    {
        if (options.Threshold is not (> 0 and < double.PositiveInfinity))
        {
            throw GlmException.Of($"Threshold must be a number above 0, such as 0.05, but it is {options.Threshold}.");
        }

        PosteriorState draws = posterior.State;
        string[] inherited = [.. OwnPosterior.Require("PowerScale", likelihood, prior, posterior, execution)];
        double[] logLikelihood = LogLikelihood(likelihood, draws, options.Progress, execution);
        var ofLikelihood = new ScaledFactor(logLikelihood, draws.Chains);
        var ofPrior = new ScaledFactor(PriorDensity.AtDraws(likelihood, prior, draws, execution), draws.Chains);
        return new(posterior, ofPrior, ofLikelihood, options.Threshold, inherited, execution);
    }

    private static double[] LogLikelihood(
        Likelihood likelihood, PosteriorState draws, IProgress<double>? progress, Execution execution)
    {
        var rows = new RowLikelihood(draws, likelihood);
        int count = likelihood.Data.Rows;
        var counter = new ProgressCounter(progress, count);
        double[][] parts = new double[Math.Min(count, MostParts)][];
        execution.ForEach(parts.Length, (_, part) =>
        {
            double[][] work = rows.WorkSpace();
            parts[part] = new double[draws.Draws[0].Length];
            for (int row = part; row < count; row += parts.Length)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                Vectors.AddScaled(parts[part], likelihood.Frequencies?[row] ?? 1, rows.Of(row, work));
                counter.Add(1);
            }
        });

        Array.ForEach(parts[1..], part => Vectors.AddScaled(parts[0], 1, part));
        return parts[0];
    }
}
