using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Finds the posterior modes in which chains must start, and the normal approximation at each.</summary>
internal sealed class Peaks(SamplingTarget target, SampledPosterior sampled, Execution execution)
{
    /// <summary>
    /// A mode with less mass than the greatest by this much, in logs, would not be visited even if Laplace were far
    /// out.
    /// </summary>
    private const double Negligible = 20;

    /// <summary>The steps in the log of the dispersion in which modes are looked for.</summary>
    private const double Step = 0.4;
    private const int MostSteps = 250;

    private readonly ILogDensity density = sampled.CreateDensity(execution);
    private readonly int[] moving = target.Moving;

    /// <summary>The last mode on the path along the dispersion, from which the next is climbed to.</summary>
    private Solution near = target.Mode.AtOwnDispersion ?? target.Mode.Solution;

    public Peak[] Find()
    {
        List<SamplingTarget> centres = sampled.FreeDispersion is { ShiftsMode: true } ? AlongDispersion() : [target];
        centres.AddRange(target.Mode.Solution.Rivals
            .Select(rival => Around(target.Posterior, rival, target.Dispersion))
            .OfType<SamplingTarget>());
        Peak[] peaks = [.. centres.Select(PeakAt).OfType<Peak>()];
        if (peaks.Length == 0)
        {
            throw new ConvergenceException(sampled.FreeDispersion is { Ceiling: < double.PositiveInfinity }
                ? Propriety.AtLargeDispersions
                : $"The posterior of {sampled.Other?.Name} has no peak, so the sampler has nowhere to start. "
                    + "Give its value, or add rows.");
        }

        return peaks.Length == 1
            ? peaks
            : Array.FindAll(peaks, peak => peak.LogMass > peaks.Max(other => other.LogMass) - Negligible);
    }

    /// <summary>The target, in its own columns, centred on another solution; null at a singular curvature.</summary>
    private SamplingTarget? Around(LogPosterior posterior, Solution solution, double dispersion)
    {
        double[] point = solution.PointIn(posterior, execution);
        Evaluation at = posterior.Objective(execution).At(point, posterior.Family.Expected);
        return at.IsValid && at.Factor(posterior.Held, execution) is { } information
            ? new(target.Mode, dispersion, at.Point, information)
            : null;
    }

    /// <summary>
    /// Data that conflict with a prior are either right, or noisy enough to agree with it. This follows the mode of the
    /// coefficients as the dispersion grows, and keeps the peaks of the dispersion's own posterior.
    /// </summary>
    private List<SamplingTarget> AlongDispersion()
    {
        double first = Math.Log(Math.Min(near.Posterior.Dispersion, target.Dispersion)) - Step;
        List<(SamplingTarget Centre, double LogMass)> path = [];
        while (path.Count < MostSteps && Given(first + (path.Count * Step)) is { } next)
        {
            path.Add((next, LogMassOf(next)));

            // At any larger dispersion the posterior can gain no more than the misfits of the prior and of the data.
            double room = PriorMisfit(near) + (near.Deviance / next.Dispersion / 2);
            if (path[^1].LogMass + room < path.Max(point => point.LogMass) - Negligible)
            {
                break;
            }
        }

        double MassAt(int k) => k >= 0 && k < path.Count ? path[k].LogMass : double.NegativeInfinity;
        bool IsTargets(int k) => Math.Abs(first + (k * Step) - Math.Log(target.Dispersion)) < 2 * Step;
        bool IsTop(int k) => MassAt(k) > MassAt(k - 1) && MassAt(k) >= MassAt(k + 1);
        int[] tops = [.. Enumerable.Range(0, path.Count).Where(IsTop)];
        return tops.Length == 0 ? [target] : [.. tops.Select(k => IsTargets(k) ? target : Refined(k)).Distinct()];

        // The top of the parabola through a point and its neighbours.
        SamplingTarget Refined(int k)
        {
            double shift = (MassAt(k + 1) - MassAt(k - 1)) / (2 * ((2 * MassAt(k)) - MassAt(k - 1) - MassAt(k + 1)));
            return (double.IsFinite(shift) ? Given(first + ((k + shift) * Step)) : null) ?? path[k].Centre;
        }
    }

    /// <summary>The approximation at the mode for one dispersion; null if there is none.</summary>
    private SamplingTarget? Given(double logDispersion)
    {
        double dispersion = Math.Exp(logDispersion);
        PseudoData? pseudoData = target.Mode.Prior?.PseudoData;
        if (dispersion >= pseudoData?.WeightLimit?.Dispersion)
        {
            return null;
        }

        RowTotals data = target.Posterior.Whole.Observed;
        RowTotals responses = pseudoData?.AddTo(data, dispersion) ?? data;
        LogPosterior posterior = target.Posterior.WithResponses(responses) with { Dispersion = dispersion };
        near = Solver.Solve(posterior, execution, near: near);
        return near.Status == FitStatus.Converged ? Around(posterior, near, dispersion) : null;
    }

    /// <summary>Laplace's approximation to the posterior density of the log of the dispersion.</summary>
    private double LogMassOf(SamplingTarget centre)
    {
        double[] position = [.. centre.Centre, Math.Log(centre.Dispersion)];
        double logVolume = ((moving.Length * Math.Log(centre.Dispersion)) - centre.Information.LogDeterminant) / 2;
        return density.Evaluate(position, new double[position.Length]) + logVolume;
    }

    /// <summary>
    /// At least as much as the prior's log density is below its peak. A reference prior has no peak, and gains next to
    /// nothing.
    /// </summary>
    private double PriorMisfit(Solution solution)
    {
        LogPosterior posterior = solution.Posterior;
        if (target.Mode.Prior?.PseudoData is not { HoldsBeliefs: true, Density: { } beliefs })
        {
            return posterior.PriorMisfit(solution.Point);
        }

        var ofBeliefs = new RowSum(new Batch(posterior.Whole.Predictors, beliefs), posterior.Density, execution);
        return ofBeliefs.At(solution.Point, wantsMisfit: true).Deviance / 2;
    }

    /// <summary>The peak is null if a dispersion or size has none.</summary>
    private Peak? PeakAt(SamplingTarget centre)
    {
        double[] position = sampled.Parameters.Extend(centre.Centre);
        double stretch = sampled.FreeDispersion?.StretchAt(centre) ?? 0;
        double spread = Math.Sqrt(centre.Dispersion);
        List<double[]> others = [];
        if (sampled.Other is { Start: int place })
        {
            double start = Math.Log(centre.Dispersion);
            double logJacobianSlope = stretch * moving.Length;
            (position[place], double deviation) = PeakOfOther(centre.Centre, start, logJacobianSlope);
            if (!double.IsFinite(deviation))
            {
                return null;
            }

            others.Add(Entry.ToDense([new(place, deviation)], position.Length));
            spread *= Math.Exp(stretch * (position[place] - start));
        }

        var root = Matrix<double>.Build.DenseOfColumnArrays([.. moving.Select(ColumnOfRoot), .. others]);
        return new(position, root, density.Evaluate(position, new double[position.Length])) { Stretch = stretch };

        double[] ColumnOfRoot(int j)
        {
            double[] column = Entry.ToDense([new(j, spread)], position.Length);
            centre.Information.SolveUpper(column.AsSpan(0, centre.Centre.Length));
            return column;
        }
    }

    /// <summary>
    /// A dispersion or size is orthogonal to the coefficients in the information, so its own slope and curvature are
    /// enough.
    /// </summary>
    private (double Mode, double StandardDeviation) PeakOfOther(
        double[] coefficients, double start, double logJacobianSlope)
    {
        const double Nudge = 0.01;
        double[] gradient = new double[sampled.Parameters.Size];
        double mode = RisingRoot.Find(Fall, start, 0.5);
        return (mode, Math.Sqrt(2 * Nudge / (Fall(mode + Nudge) - Fall(mode - Nudge))));

        double Fall(double other) => double.IsFinite(density.Evaluate([.. coefficients, other], gradient))
            ? -gradient[sampled.Other!.Start] - logJacobianSlope
            : double.NaN;
    }
}
