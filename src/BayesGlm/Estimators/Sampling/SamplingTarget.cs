using BayesGlm.Fitting;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Estimators.Sampling;

/// <summary>A posterior to sample, and a normal approximation to it around one of its modes.</summary>
/// <param name="Mode">The model at its highest mode.</param>
/// <param name="Dispersion">The φ at which the approximation was made.</param>
/// <param name="Centre">Working coefficients in the bulk of the posterior.</param>
/// <param name="Information">The factor of the curvature there, at unit dispersion.</param>
internal sealed record SamplingTarget(Mode Mode, double Dispersion, double[] Centre, IFactor Information)
{
    /// <summary>The log posterior of the coefficients, at the mode's dispersion and size.</summary>
    public LogPosterior Posterior => Mode.Solution.Posterior;

    /// <summary>The places of the coefficients that are not held.</summary>
    public int[] Moving => [.. Enumerable.Range(0, Centre.Length).Where(j => Posterior.Held?[j] != true)];

    public static SamplingTarget Of(Mode mode, Execution execution)
    {
        Solution solution = mode.Solution;
        if (solution is { Status: FitStatus.Converged, Information: { } information })
        {
            return new(mode, mode.WeighingDispersion, solution.Point, information);
        }

        SamplingTarget? inside = mode.Family.MeanFunction.IsBounded ? OffTheWalls(mode, execution) : null;
        return inside ?? throw new ConvergenceException(
            $"The posterior mode of the {mode.Family} was not found, so the sampler has nowhere to start.",
            "Use another link, or a tighter Prior.Normal.");
    }

    /// <summary>
    /// A mode on the boundary is no place to start. A barrier of this strength moves it about a standard error inside.
    /// </summary>
    private static SamplingTarget? OffTheWalls(Mode mode, Execution execution)
    {
        LogPosterior posterior = mode.Solution.Posterior;
        double dispersion = mode.WeighingDispersion;
        StoppingRule stop = posterior.SuitableStop(execution) with { EnoughDecrement = 1e-6 * dispersion };
        var barrier = new BarrierDensity(posterior.Density, posterior.Family.MeanFunction.PredictorRange, stop.Unit)
        {
            Strength = dispersion / Math.Sqrt(posterior.Rows.Count),
        };
        Newton newton = posterior.WithDensity(barrier).Maximiser(stop, execution, CurvaturePolicy.Fresh);
        bool isInside = newton.Maximise(StartingPoints.Level(posterior, execution)) == Outcome.Converged;
        return isInside ? new(mode, dispersion, newton.Point, newton.Factor) : null;
    }
}
