using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Finds the modes of a model's posterior in which chains must start, and the normal approximation at each.</summary>
internal sealed class Peaks(SamplingTarget target, ModelDensity density, Execution execution)
{
    /// <summary>A mode with less mass than the greatest by this much, in logs, would not be visited even if Laplace were far out.</summary>
    private const double Negligible = 20;

    /// <summary>The steps in the log of the dispersion in which modes are looked for.</summary>
    private const double Step = 0.4;

    private const int MostSteps = 250;

    public Peak[] Find()
    {
        Problem problem = target.Problem;
        List<SamplingTarget> centres = density is DispersionDensity && target.Mode.Prior is { IsDensity: true, IsJeffreys: false } ? AlongDispersion() : [target];
        centres.AddRange(target.Mode.Solution.Rivals.Select(rival => Around(problem, rival, target.Dispersion)).OfType<SamplingTarget>());
        Peak[] peaks = [.. centres.Select(PeakAt).OfType<Peak>()];
        if (peaks.Length == 0)
        {
            throw new ConvergenceException(density is DispersionDensity { Ceiling: < double.PositiveInfinity }
                ? Propriety.AtLargeDispersions
                : $"The posterior of {density.OtherName} has no peak, so the sampler has nowhere to start. Give its value, or add rows.");
        }

        return peaks.Length == 1 ? peaks : Array.FindAll(peaks, peak => peak.LogMass > peaks.Max(other => other.LogMass) - Negligible);
    }

    /// <summary>The target centred on another solution, in the target's own columns; null if its curvature is singular.</summary>
    private SamplingTarget? Around(Problem problem, Solution solution, double dispersion)
    {
        Evaluation at = new Evaluation(problem.Size).Ask(solution.PointIn(problem.Design, execution), Derivatives.Fisher);
        problem.Objective(execution).Evaluate(at);
        var information = new Cholesky(problem.Size, execution);
        return at.IsValid && information.TryFactor(at.Matrix, 0, problem.Held) ? new(target.Mode, dispersion, at.Point, information) : null;
    }

    /// <summary>
    /// Data that conflict with a prior are either right, or noisy enough to agree with it. This follows the mode of the coefficients
    /// as the dispersion grows, and keeps the peaks of the dispersion's own posterior.
    /// </summary>
    private List<SamplingTarget> AlongDispersion()
    {
        Solution? near = target.Mode.AtOwnDispersion ?? target.Mode.Solution;
        double first = Math.Log(Math.Min(near.Problem.Dispersion, target.Dispersion)) - Step;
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
        int[] tops = [.. Enumerable.Range(0, path.Count).Where(k => MassAt(k) > MassAt(k - 1) && MassAt(k) >= MassAt(k + 1))];
        bool IsTargets(int k) => Math.Abs(first + (k * Step) - Math.Log(target.Dispersion)) < 2 * Step;
        return tops.Length == 0 ? [target] : [.. tops.Select(k => IsTargets(k) ? target : Refined(k)).Distinct()];

        // The top of the parabola through a point and its neighbours.
        SamplingTarget Refined(int k)
        {
            double shift = (MassAt(k + 1) - MassAt(k - 1)) / (2 * ((2 * MassAt(k)) - MassAt(k - 1) - MassAt(k + 1)));
            return (double.IsFinite(shift) ? Given(first + ((k + shift) * Step)) : null) ?? path[k].Centre;
        }

        SamplingTarget? Given(double logDispersion)
        {
            double dispersion = Math.Exp(logDispersion);
            if (dispersion >= target.Mode.Prior!.WeightLimit?.Dispersion)
            {
                return null;
            }

            Problem problem = target.Problem with { Dispersion = dispersion, Totals = target.Mode.Prior.AddTo(target.Problem.Data, dispersion) };
            near = Solver.Solve(problem, execution, near: near);
            return near.Status == FitStatus.Converged ? Around(problem, near, dispersion) : null;
        }
    }

    /// <summary>Laplace's approximation to the posterior density of the log of the dispersion.</summary>
    private double LogMassOf(SamplingTarget centre)
    {
        double[] position = [.. centre.Centre, Math.Log(centre.Dispersion / target.Dispersion)];
        double logVolume = ((Moving().Count() * Math.Log(centre.Dispersion)) - centre.Information.LogDeterminant) / 2;
        return density.Evaluate(position, new double[position.Length]) + logVolume;
    }

    /// <summary>At least as much as the prior's log density is below its peak. A reference prior has no peak, and gains next to nothing.</summary>
    private double PriorMisfit(Solution solution)
    {
        Problem problem = solution.Problem;
        if (target.Mode.Prior is not { HoldsBeliefs: true, Density: { } beliefs })
        {
            return problem.Penalty()?.Misfit(solution.Point) ?? 0;
        }

        Evaluation at = new Evaluation(problem.Size).Ask(solution.Point, Derivatives.Gradient, wantsMisfit: true);
        (problem with { Data = beliefs }).Objective(execution).Evaluate(at);
        return at.Deviance / 2;
    }

    private IEnumerable<int> Moving() => Enumerable.Range(0, target.Centre.Length).Where(j => target.Problem.Held?[j] != true);

    /// <summary>
    /// A dispersion or size is orthogonal to the coefficients in the information, so its own slope and curvature are enough.
    /// The peak is null if it has none.
    /// </summary>
    private Peak? PeakAt(SamplingTarget centre)
    {
        double[] position = density.OtherName is null ? centre.Centre : [.. centre.Centre, 0], gradient = new double[position.Length];
        (double stretch, double spread) = (density.StretchAt(centre), Math.Sqrt(centre.Dispersion));
        List<double[]> others = [];
        if (density.OtherName is not null)
        {
            const double Nudge = 0.01;
            double start = Math.Log(centre.Dispersion / target.Dispersion), jacobian = stretch * Moving().Count();
            double Fall(double other) => double.IsFinite(density.Evaluate([.. centre.Centre, other], gradient)) ? -gradient[^1] - jacobian : double.NaN;
            position[^1] = RisingRoot.Find(Fall, start, 0.5);
            others.Add([.. new double[centre.Centre.Length], Math.Sqrt(2 * Nudge / (Fall(position[^1] + Nudge) - Fall(position[^1] - Nudge)))]);
            spread *= Math.Exp(stretch * (position[^1] - start));
            if (!double.IsFinite(others[0][^1]))
            {
                return null;
            }
        }

        IEnumerable<double[]> columns = Moving().Select(j =>
        {
            double[] column = new double[position.Length];
            column[j] = spread;
            centre.Information.SolveUpper(column.AsSpan(..centre.Centre.Length));
            return column;
        });
        return new(position, Matrix<double>.Build.DenseOfColumnArrays([.. columns, .. others]), density.Evaluate(position, gradient)) { Stretch = stretch };
    }
}
