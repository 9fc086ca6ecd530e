using BayesGlm.Families;
using BayesGlm.Families.Marginals;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Limits;
using BayesGlm.Numerics;

namespace BayesGlm.EmpiricalBayes;

/// <summary>Where a climb on a marginal likelihood ended.</summary>
/// <param name="Point">The working coefficients, then log λ, then γ if it is free.</param>
/// <param name="LogPrecision">The log λ of that point.</param>
/// <param name="Value">The marginal log-likelihood, less the saturated one.</param>
/// <param name="Slope">Its slope in log λ.</param>
/// <param name="IsMaximum">Whether the climb converged.</param>
internal sealed record Summit(double[] Point, double LogPrecision, double Value, double Slope, bool IsMaximum)
{
    /// <summary>The rows whose means an unconverged climb pressed against an end of their range.</summary>
    public int[] BoundaryRows { get; init; } = [];
}

/// <summary>Climbs on a marginal likelihood, with λ held or free, starting from the ordinary GLM.</summary>
internal sealed class MarginalClimber
{
    /// <summary>The last step is still taken, which squares this.</summary>
    private const double Exact = 1e-7;

    private const int MostSteps = 200;

    /// <summary>With γ free, a climb that needs more is on a ridge.</summary>
    private const int MostStepsWithGamma = 30;

    private readonly Solution glm;
    private readonly Problem problem;
    private readonly RowTerms terms;
    private readonly Objective objective;
    private readonly NewtonRules rules;
    private readonly Execution execution;
    private readonly int at;

    public MarginalClimber(Solution glm, Units units, bool freesGamma, Execution execution)
    {
        (this.glm, this.execution, problem, at) = (glm, execution, glm.Problem with { Offset = units.Offset }, glm.Point.Length);
        terms = MarginalTerms.Of(problem.Family, units.Rows, freesGamma);
        objective = new(problem.Design, terms, units.Offset, execution);
        rules = new()
        {
            Unit = StartingPoints.UnitOf(glm.Problem),
            Tolerance = Exact,
            MaxIterations = freesGamma ? MostStepsWithGamma : MostSteps,
            Held = [.. Enumerable.Range(0, objective.Size).Select(j => j == at)],
        };
        Start = Extended(glm.Status == FitStatus.Converged ? glm.Point : StartingPoints.Level(glm.Problem, execution));
    }

    /// <summary>A point at which every mean is within its range.</summary>
    public double[] Start { get; }

    /// <summary>The maximum at a λ so large that it stands for infinity, which with γ fixed is the GLM's.</summary>
    public Summit AtLimit(double logPrecision)
    {
        if (terms.Extras > 1 || glm.Status != FitStatus.Converged)
        {
            return Hold(logPrecision, Start, isRough: false);
        }

        Evaluation end = Evaluate(Moved(Start, logPrecision), Curvature.None);
        return new(end.Point, logPrecision, end.Value, end.Gradient[at], IsMaximum: true);
    }

    /// <summary>The maximum at a given λ. On many rows a rough one saves passes, and its value and slope are still right to second order.</summary>
    public Summit Hold(double logPrecision, double[] start, bool isRough)
    {
        NewtonRules held = isRough ? rules with { Tolerance = Math.Clamp(3e-7 * problem.Design.Rows, Exact, 0.03) } : rules;
        bool isBounded = problem.Family.MeanFunction.IsBounded;
        Summit summit = Climb(Moved(start, logPrecision), isBounded ? held with { Patience = 5 } : held);
        if (!isBounded || (summit.IsMaximum && Boundary.TouchingRows(problem, summit.Point, rules.Unit, execution).Length == 0))
        {
            return summit;
        }

        // Steps can jam against an end of the mean's range although the maximum lies inside.
        (_, double[] near, int[] rows, _) = Boundary.FollowBarrier(problem, Moved(Extended(StartingPoints.Level(glm.Problem, execution)), logPrecision), rules, execution, terms);
        return rows.Length == 0 ? Climb(near, held) : Climb(near, held with { MaxIterations = 0 }) with { IsMaximum = false, BoundaryRows = rows };
    }

    /// <summary>The maximum over every parameter, from a start near it.</summary>
    public Summit Release(double logPrecision, double[] start) =>
        Climb(Moved(Extended(start), logPrecision), rules with { Held = null, Patience = terms.Extras > 1 ? MostSteps : 10 });

    /// <summary>The inverse of the curvature, with zeros for the parameters that are taken as known; null if it has none.</summary>
    public static double[]? Covariance(Evaluation at, Func<int, bool> isKnown)
    {
        var factor = new Cholesky(at.Point.Length);
        return factor.TryFactor(at.Matrix, 0, [.. Enumerable.Range(0, factor.Size).Select(isKnown)]) ? factor.Inverse() : null;
    }

    /// <summary>Whether γ moves the means in a way that the coefficients cannot. Unlike the observed curvature, Fisher's is exactly singular if not.</summary>
    public bool IdentifiesGamma(double[] point)
    {
        var factor = new Cholesky(point.Length);
        return factor.TryFactor(Evaluate(point, Curvature.Fisher).Matrix, 0, rules.Held) && factor.LeastPivotShare > 1e-12;
    }

    public Evaluation Evaluate(double[] point, Curvature kind)
    {
        Evaluation evaluation = new Evaluation(objective.Size).Ask(point, kind);
        objective.Evaluate(evaluation);
        return evaluation;
    }

    private Summit Climb(double[] start, NewtonRules climbRules)
    {
        var newton = new Newton(objective.Size, climbRules);
        if (newton.Maximise(objective, start) == Outcome.OutOfIterations && terms.Extras > 1)
        {
            var profile = new GammaProfile(objective, climbRules with { Tolerance = Exact }, [.. newton.Point]);
            new Newton(1, rules with { Held = null }).Maximise(profile, [profile.Point[^1]]);
            newton.Maximise(objective, profile.Point);
        }

        bool isMaximum = newton.Outcome == Outcome.Converged;
        Evaluation last = newton.Current;
        (double value, double slope) = (last.IsValid ? last.Value : double.NegativeInfinity, last.Gradient[at]);

        // The last step is taken unseen, so its effects come from the quadratic model.
        for (int j = 0; j < start.Length && isMaximum; j++)
        {
            value += last.Gradient[j] * newton.Step[j] / 2;
            slope -= last.Matrix[(Math.Max(j, at) * start.Length) + Math.Min(j, at)] * newton.Step[j];
        }

        return new(newton.Point, newton.Point[at], value, slope, isMaximum);
    }

    private double[] Extended(double[] point) => [.. point, .. new double[objective.Size - point.Length]];

    private double[] Moved(double[] point, double logPrecision) => [.. point[..at], logPrecision, .. point[(at + 1)..]];
}
