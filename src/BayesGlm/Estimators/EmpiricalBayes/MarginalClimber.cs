using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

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
    private readonly IObjective objective;
    private readonly StoppingRule stop;
    private readonly Execution execution;
    private readonly bool[] precisionHeld;

    public MarginalClimber(Solution glm, Units units, bool freesGamma, bool freesSize, Execution execution)
    {
        (this.glm, this.execution) = (glm, execution);
        Likelihood = new(glm.Posterior, units, freesGamma, freesSize);
        objective = Likelihood.Posterior.Objective(execution);
        int mostSteps = freesGamma ? MostStepsWithGamma : MostSteps;
        stop = glm.Posterior.SuitableStop(execution, mostSteps) with { Tolerance = Exact };
        precisionHeld = Likelihood.Parameters.Hold([Likelihood.Precision]);
        Start = Likelihood.Parameters.Extend(glm.Status == FitStatus.Converged ? glm.Point : Level());
        if (Likelihood.Size is { } size)
        {
            Start[size.Place] = 1 / Math.Sqrt(glm.Posterior.Family.Size!.Value);
        }
    }

    public MarginalLikelihood Likelihood { get; }

    /// <summary>A point at which every mean is within its range.</summary>
    public double[] Start { get; }

    /// <summary>
    /// Starts from which other maxima may be reached, where the link allows several: the GLM's own lesser ones, a level
    /// line, and fits without the most distant rows, which the heavier tails of a marginal likelihood can afford to
    /// give up.
    /// </summary>
    public double[][] OtherStarts => field ??= [.. FindOtherStarts()];

    /// <summary>
    /// The maximum at a λ so large that it stands for infinity, which with γ and any size fixed is the GLM's.
    /// </summary>
    public ProfilePoint AtLimit(double logPrecision)
    {
        if (Likelihood.Gamma is not null || Likelihood.Size is not null || glm.Status != FitStatus.Converged)
        {
            return Hold(logPrecision, Start, isRough: false);
        }

        Evaluation end = objective.At(Likelihood.At(logPrecision, Start));
        return new(end.Point, logPrecision, end.Value, end.Gradient[Likelihood.Precision], IsMaximum: true);
    }

    /// <summary>
    /// The maximum at a given λ. On many rows a rough one saves passes, and its value and slope are still right to
    /// second order.
    /// </summary>
    public ProfilePoint Hold(double logPrecision, double[] start, bool isRough)
    {
        LogPosterior posterior = Likelihood.Posterior;
        StoppingRule rule = isRough
            ? stop with { Tolerance = Math.Clamp(6e-7 * posterior.Rows.Count, Exact, 0.06) }
            : stop;
        if (!posterior.Family.MeanFunction.IsBounded)
        {
            return Climb(Likelihood.At(logPrecision, start), rule, precisionHeld);
        }

        ProfilePoint end = Climb(Likelihood.At(logPrecision, start), rule with { Patience = 5 }, precisionHeld);
        if (end.IsMaximum && Boundary.TouchingRows(posterior, end.Point, stop.Unit, execution).Length == 0)
        {
            return end;
        }

        // Steps can jam against an end of the mean's range although the maximum lies inside.
        double[] level = Likelihood.At(logPrecision, Level());
        BarrierEnd path = Boundary.FollowBarrier(posterior with { Held = precisionHeld }, level, stop, execution);
        if (path.Rows.Length == 0)
        {
            return Climb(path.Point, rule, precisionHeld);
        }

        ProfilePoint onBoundary = Climb(path.Point, rule with { MaxIterations = 0 }, precisionHeld);
        return onBoundary with { IsMaximum = false, BoundaryRows = path.Rows };
    }

    /// <summary>The maximum over every parameter, from a start near it.</summary>
    public ProfilePoint Release(double logPrecision, double[] start)
    {
        int patience = Likelihood.Gamma is not null ? MostSteps : Likelihood.Size is not null ? 25 : 10;
        return Climb(Likelihood.At(logPrecision, start), stop with { Patience = patience }, held: null);
    }

    /// <summary>A climb with a free size, which is held at first lest it slide to the hill of another size.</summary>
    public ProfilePoint FromSize(double[] start)
    {
        bool[] sizeHeld = Likelihood.Parameters.Hold([Likelihood.Size!.Place]);
        ProfilePoint givenSize = Climb(start, stop with { Patience = 10 }, sizeHeld);
        return Release(givenSize.LogPrecision, givenSize.Point);
    }

    /// <summary>
    /// The curvature at a maximum. On a corner the observed one need not be positive, for the corner itself holds the
    /// point in place, so Fisher's stands in for all but λ.
    /// </summary>
    public Evaluation CurvatureAt(ProfilePoint maximum)
    {
        Evaluation observed = Evaluate(maximum.Point, Derivatives.Observed);
        if (!maximum.IsOnCorner)
        {
            return observed;
        }

        Evaluation expected = Evaluate(maximum.Point, Derivatives.Fisher);
        int place = Likelihood.Precision;
        expected.Curvature[place, place] = observed.Curvature[place, place];
        return expected;
    }

    /// <summary>A GLM's curvature: Fisher's for the coefficients, and the observed one for any size.</summary>
    public Evaluation CurvatureAtLimit(ProfilePoint limit)
    {
        Evaluation expected = Evaluate(limit.Point, Derivatives.Fisher);
        if (Likelihood.Size?.Place is int place)
        {
            expected.Curvature[place, place] = Evaluate(limit.Point, Derivatives.Observed).Curvature[place, place];
        }

        return expected;
    }

    /// <summary>The factor of the curvature with λ taken as known; null if it is not positive definite.</summary>
    public IFactor? FactorGivenPrecision(double[] point, Derivatives wanted) =>
        Evaluate(point, wanted).Factor(precisionHeld, execution);

    /// <summary>
    /// Whether γ moves the means in a way that the coefficients cannot. Fisher's curvature is exactly singular if not.
    /// </summary>
    public bool IdentifiesGamma(double[] point) =>
        FactorGivenPrecision(point, Derivatives.Fisher)?.LeastPivotShare > 1e-12;

    public Evaluation Evaluate(double[] point, Derivatives wanted) => objective.At(point, wanted);

    private double[] Level() => StartingPoints.Level(glm.Posterior, execution);

    private IEnumerable<double[]> FindOtherStarts()
    {
        LogPosterior plain = glm.Posterior;
        int suspects = plain.MayHaveSeveralMaxima ? SearchEffort.Suspects(plain, glm, stop.Unit, execution) : 0;
        if (suspects == 0)
        {
            return [];
        }

        Solution? FitOf(Restart restart) => Solver.From(
            plain.WithResponses(restart.Reweighted!), restart.Point, plain.SuitableStop(execution), execution);

        var restarts = new Restarts(plain, Start[..Likelihood.Precision], suspects, execution);
        return glm.Rivals.Concat(restarts.WithoutDistantRows().Select(FitOf))
            .Where(fit => fit?.Status == FitStatus.Converged)
            .Select(fit => fit!.PointIn(plain, execution))
            .Append(Level());
    }

    private ProfilePoint Climb(double[] start, StoppingRule rule, bool[]? held)
    {
        // Every step has its curvature, and nothing here needs the misfit.
        var newton = new Newton(objective, rule with { EndsInFull = false }, execution, held);
        if (newton.Maximise(start) is Outcome.Converged or Outcome.InvalidStart)
        {
            return ProfilePoint.Of(newton, Likelihood.Precision);
        }

        var corner = new CornerPath(Likelihood, rule, held, execution);
        ProfilePoint? end = corner.From(newton.Point);
        if (end is null && newton.Outcome == Outcome.OutOfIterations && Likelihood.Gamma is { } gamma)
        {
            // A large γ trades against the intercept along a curved ridge.
            bool[] gammaHeld = Likelihood.Parameters.Hold([gamma.Start], held);
            var givenGamma = new Newton(objective, rule with { Tolerance = Exact }, execution, gammaHeld);
            var profile = new ProfileObjective(givenGamma, gamma, [.. newton.Point]);
            new Newton(profile, stop, execution).Maximise(newton.Point[gamma.Range]);
            end = newton.Maximise(profile.Point) == Outcome.Converged ? null : corner.From(newton.Point);
        }

        return end ?? ProfilePoint.Of(newton, Likelihood.Precision);
    }
}
