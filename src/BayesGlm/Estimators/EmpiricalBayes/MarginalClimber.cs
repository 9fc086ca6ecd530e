using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.EmpiricalBayes;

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
    private readonly CornerPath corner;
    private readonly NewtonRules rules;
    private readonly Execution execution;
    private readonly int at;

    public MarginalClimber(Solution glm, Units units, bool freesGamma, Execution execution)
    {
        (this.glm, this.execution, problem, at) = (glm, execution, glm.Problem with { Offset = units.Offset }, glm.Point.Length);
        terms = MarginalTerms.Of(problem.Family, units.Rows, freesGamma);
        corner = new(problem, units.Rows, freesGamma, execution);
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

    /// <summary>
    /// Starts from which other maxima may be reached, where the link allows several: the GLM's own lesser ones, a level line,
    /// and fits without the most distant rows, which the heavier tails of a marginal likelihood can afford to give up.
    /// </summary>
    public double[][] OtherStarts => field ??= [.. FindOtherStarts().Select(Extended)];

    /// <summary>Whether the link has a corner, or may come to have one.</summary>
    public bool MayHaveCorner => terms.Extras > 1 || problem.Family.Link.Gamma > 0;

    /// <summary>The place of log λ in a point.</summary>
    public int PrecisionIndex => at;

    /// <summary>The maximum at a λ so large that it stands for infinity, which with γ fixed is the GLM's.</summary>
    public ProfilePoint AtLimit(double logPrecision)
    {
        if (terms.Extras > 1 || glm.Status != FitStatus.Converged)
        {
            return Hold(logPrecision, Start, isRough: false);
        }

        Evaluation end = Evaluate(Moved(Start, logPrecision), Derivatives.Gradient);
        return new(end.Point, logPrecision, end.Value, end.Gradient[at], IsMaximum: true);
    }

    /// <summary>The maximum at a given λ. On many rows a rough one saves passes, and its value and slope are still right to second order.</summary>
    public ProfilePoint Hold(double logPrecision, double[] start, bool isRough)
    {
        NewtonRules held = isRough ? rules with { Tolerance = Math.Clamp(3e-7 * problem.Design.Rows, Exact, 0.03) } : rules;
        bool isBounded = problem.Family.MeanFunction.IsBounded;
        ProfilePoint summit = Climb(Moved(start, logPrecision), isBounded ? held with { Patience = 5 } : held);
        if (!isBounded || (summit.IsMaximum && Boundary.TouchingRows(problem, summit.Point, rules.Unit, execution).Length == 0))
        {
            return summit;
        }

        // Steps can jam against an end of the mean's range although the maximum lies inside.
        (_, double[] near, int[] rows, _) = Boundary.FollowBarrier(problem, Moved(Extended(StartingPoints.Level(glm.Problem, execution)), logPrecision), rules, execution, terms);
        return rows.Length == 0 ? Climb(near, held) : Climb(near, held with { MaxIterations = 0 }) with { IsMaximum = false, BoundaryRows = rows };
    }

    /// <summary>The maximum over every parameter, from a start near it.</summary>
    public ProfilePoint Release(double logPrecision, double[] start) =>
        Climb(Moved(Extended(start), logPrecision), rules with { Held = null, Patience = terms.Extras > 1 ? MostSteps : 10 });

    /// <summary>The inverse of the curvature, with zeros for the parameters that are taken as known; null if it has none.</summary>
    public static double[]? Covariance(Evaluation at, Func<int, bool> isKnown, Execution execution)
    {
        var factor = new Cholesky(at.Point.Length, execution);
        return factor.TryFactor(at.Matrix, 0, [.. Enumerable.Range(0, factor.Size).Select(isKnown)]) ? factor.Inverse() : null;
    }

    /// <summary>
    /// The curvature at a maximum. On a corner the observed one need not be positive, for the corner itself holds the point in place,
    /// so Fisher's stands in for all but λ.
    /// </summary>
    public Evaluation CurvatureAt(ProfilePoint summit)
    {
        Evaluation observed = Evaluate(summit.Point, Derivatives.Observed);
        if (!summit.IsOnCorner)
        {
            return observed;
        }

        Evaluation expected = Evaluate(summit.Point, Derivatives.Fisher);
        int diagonal = (at * objective.Size) + at;
        expected.Matrix[diagonal] = observed.Matrix[diagonal];
        return expected;
    }

    /// <summary>The factor of the curvature with λ taken as known; null if it is not positive definite.</summary>
    public Cholesky? FactorGivenPrecision(double[] point, Derivatives kind)
    {
        var factor = new Cholesky(point.Length, execution);
        return factor.TryFactor(Evaluate(point, kind).Matrix, 0, rules.Held) ? factor : null;
    }

    /// <summary>Whether γ moves the means in a way that the coefficients cannot. Unlike the observed curvature, Fisher's is exactly singular if not.</summary>
    public bool IdentifiesGamma(double[] point) => FactorGivenPrecision(point, Derivatives.Fisher)?.LeastPivotShare > 1e-12;

    public Evaluation Evaluate(double[] point, Derivatives kind)
    {
        Evaluation evaluation = new Evaluation(objective.Size).Ask(point, kind);
        objective.Evaluate(evaluation);
        return evaluation;
    }

    private IEnumerable<double[]> FindOtherStarts()
    {
        Problem plain = glm.Problem;
        int suspects = plain.MayHaveSeveralMaxima ? SearchEffort.Suspects(plain, glm, rules.Unit, execution) : 0;
        if (suspects == 0)
        {
            return [];
        }

        IEnumerable<Solution?> withoutDistant = new Restarts(plain, Start[..at], suspects, execution).WithoutDistantRows()
            .Select(restart => Solver.From(plain with { Totals = restart.Reweighted! }, restart.Point, plain.Rules(), execution));
        IEnumerable<Solution> fits = glm.Rivals.Concat(withoutDistant.OfType<Solution>()).Where(fit => fit.Status == FitStatus.Converged);
        return fits.Select(fit => fit.PointIn(plain.Design, execution)).Append(StartingPoints.Level(plain, execution));
    }

    private ProfilePoint Climb(double[] start, NewtonRules climbRules)
    {
        var newton = new Newton(objective.Size, climbRules, execution);
        if (newton.Maximise(objective, start) is Outcome.Converged or Outcome.InvalidStart)
        {
            return ProfilePoint.Of(newton, at);
        }

        ProfilePoint? summit = corner.From(newton.Point, climbRules);
        if (summit is null && newton.Outcome == Outcome.OutOfIterations && terms.Extras > 1)
        {
            var profile = new GammaProfile(objective, climbRules with { Tolerance = Exact }, [.. newton.Point]);
            new Newton(1, rules with { Held = null }).Maximise(profile, [profile.Point[^1]]);
            summit = newton.Maximise(objective, profile.Point) == Outcome.Converged ? null : corner.From(newton.Point, climbRules);
        }

        return summit ?? ProfilePoint.Of(newton, at);
    }

    private double[] Extended(double[] point) => [.. point, .. new double[objective.Size - point.Length]];

    private double[] Moved(double[] point, double logPrecision) => [.. point[..at], logPrecision, .. point[(at + 1)..]];
}
