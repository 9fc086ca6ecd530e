using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Sampling;

/// <summary>What all the chains share: the posterior to sample, and a normal approximation to it.</summary>
/// <param name="Mode">The model at its mode.</param>
/// <param name="Dispersion">The φ at which the mode was found.</param>
/// <param name="Centre">Working coefficients in the bulk of the posterior.</param>
/// <param name="Information">The factor of the curvature there, at unit dispersion.</param>
internal sealed record SamplingTarget(Mode Mode, double Dispersion, double[] Centre, Cholesky Information)
{
    public Problem Problem => Mode.Solution.Problem;

    /// <summary>The problem with these rows, and with no penalty and no Jeffreys' prior.</summary>
    public Problem RowsAlone(RowTotals totals) => Problem with { Totals = totals, PenaltyRows = [], IsJeffreys = false };

    public static SamplingTarget Of(Mode mode, Execution execution)
    {
        Solution solution = mode.Solution;
        double dispersion = mode.Prior is { IsDensity: true } ? solution.Problem.Dispersion : mode.Dispersion;
        (double[] centre, Cholesky? information) = solution.Status == FitStatus.Converged ? (solution.Point, solution.Information)
            : mode.Family.MeanFunction.IsBounded ? OffTheWalls(solution.Problem, dispersion, execution)
            : ([], null);
        return new(mode, dispersion, centre, information ?? throw new ConvergenceException(
            $"The posterior mode of the {mode.Family} was not found, so the sampler has nowhere to start. Use another link, or a tighter Prior.Normal."));
    }

    /// <summary>A density with work space of its own.</summary>
    public ModelDensity CreateDensity(Execution execution)
    {
        Dispersion dispersion = Mode.Likelihood.Model.Dispersion;
        return dispersion.IsEstimated && Mode.Family.Kind is FamilyKind.Normal or FamilyKind.Gamma or FamilyKind.InverseGaussian ? new DispersionDensity(this, execution)
            : Mode.Family.EstimatesSize && dispersion.Value == 1 && !Propriety.OutgrowsSmallSizes(Mode) ? new SizeDensity(this, execution)
            : new CoefficientDensity(this, execution);
    }

    /// <summary>A mode on the boundary is no place to start. A barrier of this strength moves it about a standard error inside.</summary>
    private static (double[] Centre, Cholesky? Information) OffTheWalls(Problem problem, double dispersion, Execution execution)
    {
        NewtonRules rules = problem.Rules() with { EnoughDecrement = 1e-6 * dispersion, CurvatureCost = 0, IsCurvatureRough = false };
        var barrier = new BarrierTerms(problem.Terms(), problem.Family.MeanFunction.PredictorRange, rules.Unit) { Strength = dispersion / Math.Sqrt(problem.Design.Rows) };
        var newton = new Newton(problem.Size, rules, execution);
        return newton.Maximise(problem.SumOf(barrier, execution), StartingPoints.Level(problem, execution)) == Outcome.Converged ? (newton.Point, newton.Factor) : ([], null);
    }
}
