namespace BayesGlm.Fitting.Maximiser;

/// <summary>
/// The one maximiser: Newton's method with a line search on the true objective. One instance may climb many times, for
/// one caller at a time.
/// </summary>
internal sealed class Newton
{
    /// <summary>Curvature says little about points further away than this.</summary>
    private const double LongestStep = 10;

    /// <summary>The share of the promised gain that a step must deliver (Armijo's rule).</summary>
    private const double LeastGain = 1e-4;

    private readonly IObjective objective;
    private readonly StoppingRule stop;
    private readonly CurvaturePolicy policy;
    private readonly StepSolver solver;
    private readonly ConvergenceMonitor monitor;
    private Evaluation trial;

    /// <param name="objective">The function to maximise.</param>
    /// <param name="stop">When to stop.</param>
    /// <param name="execution">What large factorisations may use.</param>
    /// <param name="held">The parameters that keep their starting values.</param>
    /// <param name="policy">How to treat curvature; it is fresh at each step by default.</param>
    public Newton(
        IObjective objective,
        StoppingRule stop,
        Execution execution,
        bool[]? held = null,
        CurvaturePolicy? policy = null)
    {
        this.objective = objective;
        this.stop = stop;
        this.policy = policy ?? CurvaturePolicy.Fresh;
        Current = new(objective);
        trial = new(objective);
        Point = new double[objective.Size];
        Step = new double[objective.Size];
        solver = new(Current.Curvature.NewFactor(execution), held);
        monitor = new(stop, this.policy);
    }

    /// <summary>The last accepted evaluation.</summary>
    public Evaluation Current { get; private set; }

    /// <summary>The best point. At convergence it is one last small step past <see cref="Current"/>.</summary>
    public double[] Point { get; }

    public double[] Step { get; }

    /// <summary>The factor of the last curvature. It changes with the next climb.</summary>
    public IFactor Factor => solver.Factor;

    public Outcome Outcome { get; private set; }

    public int Iterations => monitor.Iterations;

    /// <inheritdoc cref="ConvergenceMonitor.WasBlocked"/>
    public bool WasBlocked => monitor.WasBlocked;

    /// <summary>
    /// The value at <see cref="Point"/> after convergence. The last step is taken unseen, so the quadratic model gives
    /// its gain.
    /// </summary>
    public double Maximum => Current.Value + (Vectors.Dot(Current.Gradient, Step) / 2);

    /// <summary>Climbs from a start.</summary>
    /// <param name="start">The start.</param>
    /// <param name="curvature">The factor of the curvature nearby, which spares computing it at the start.</param>
    /// <param name="expectedEnd">
    /// If the start should be the end already, the derivatives that are wanted there. One pass may then do.
    /// </param>
    [MethodImpl(Lanes.Hot)]
    public Outcome Maximise(double[] start, IFactor? curvature = null, Derivatives? expectedEnd = null)
    {
        foreach (Evaluation question in Questions(start, curvature, expectedEnd))
        {
            objective.Evaluate(question);
        }

        return Outcome;
    }

    /// <summary>
    /// The climb as a series of evaluations, each to be answered before the next is taken, so that one pass can serve
    /// many climbs.
    /// </summary>
    public IEnumerable<Evaluation> Questions(double[] start, IFactor? curvature = null, Derivatives? expectedEnd = null)
    {
        monitor.Reset();
        solver.Reset(curvature);
        Derivatives first = expectedEnd ?? (curvature is null ? Derivatives.Observed : Derivatives.Gradient);
        yield return Current.Ask(start, first, wantsMisfit: expectedEnd is not null);

        Outcome? end = Current.IsValid ? null : Outcome.InvalidStart;
        while (end is null)
        {
            // The Hessian: the observed one if it is negative definite, else Fisher's, else that with a ridge.
            bool keepsFactor = !Current.HasCurvature || (policy.IsConstant && Iterations > 0);
            bool isFactored = keepsFactor || solver.TryFactor(Current.Curvature);
            if (!isFactored && Current.Wanted == Derivatives.Observed)
            {
                yield return Current.Ask(Current.Point, Derivatives.Fisher, Current.WantsMisfit);
                continue;
            }

            end = isFactored || solver.TryFactorWithRidge(Current.Curvature) ? PlanStep() : Outcome.Stuck;
            if (end is not null)
            {
                break;
            }

            // The line search: the full step, cut back until the objective rises enough.
            double length = policy.IsConstant ? 1 : Math.Min(1, LongestStep / monitor.StepSize);
            double shortest = 1e-12 * length;
            (Derivatives wanted, bool wantsMisfit) = monitor.NextQuestion(solver.HasRidge);
            yield return AskAlongStep(length, wanted, wantsMisfit);
            monitor.WasBlocked = !trial.IsValid;
            while (!RisesEnough(length))
            {
                length = Shortened(length);
                if (length <= shortest)
                {
                    break;
                }

                yield return AskAlongStep(length, Derivatives.Observed, wantsMisfit: false);
            }

            if (length > shortest)
            {
                Advance(length);
            }
            else if (!Current.HasCurvature)
            {
                // The old curvature has misled, so the same point is tried with its own.
                solver.Forget();
                yield return Current.Ask(Current.Point, Derivatives.Observed);
            }
            else
            {
                end = monitor.IsAtRoundingFloor && !solver.HasRidge ? Outcome.Converged : Outcome.Stuck;
            }
        }

        Finish(end.Value);
    }

    /// <summary>Finds the next step, and says if the climb ends here instead.</summary>
    [MethodImpl(Lanes.Hot)]
    private Outcome? PlanStep()
    {
        double decrement = solver.Solve(Current.Gradient, Step);
        monitor.Observe(Current, Step, decrement);
        return monitor.Verdict(isSingular: solver.HasRidge);
    }

    [MethodImpl(Lanes.Hot)]
    private Evaluation AskAlongStep(double length, Derivatives wanted, bool wantsMisfit)
    {
        trial.Ask(Current.Point, wanted, wantsMisfit);
        Vectors.AddScaled(trial.Point, length, Step);
        return trial;
    }

    [MethodImpl(Lanes.Hot)]
    private bool RisesEnough(double length) =>
        trial.IsValid && (monitor.StepSize <= stop.Tolerance || Gain(length) >= LeastGain * length * monitor.Decrement);

    /// <summary>Where rounding hides the change in value, the slopes at both ends of the step still show it.</summary>
    private double Gain(double length) => Math.Abs(trial.Value - Current.Value) > Current.Noise
        ? trial.Value - Current.Value
        : length * (monitor.Decrement + Vectors.Dot(trial.Gradient, Step)) / 2;

    /// <summary>Towards the top of the parabola through what is known of the line.</summary>
    private double Shortened(double length)
    {
        double share = trial.IsValid ? 0.5 / (1 - (Gain(length) / (length * monitor.Decrement))) : 0.5;
        return length * (share > 0.2 ? Math.Min(share, 0.5) : 0.2);
    }

    [MethodImpl(Lanes.Hot)]
    private void Advance(double length)
    {
        // A stand-in is corrected only where it converges slowly, and by steps that are short enough to measure the
        // true curvature.
        bool correctsStandIn = policy.IsStandIn && monitor.Contraction > 0.05 && monitor.StepSize * length < 0.5;
        if (!trial.HasCurvature || correctsStandIn)
        {
            solver.Learn(Current, trial);
        }
        else
        {
            solver.Forget();
        }

        (Current, trial) = (trial, Current);
        monitor.Iterations++;
    }

    private void Finish(Outcome outcome)
    {
        Outcome = outcome;
        Current.Point.CopyTo(Point, 0);
        if (outcome == Outcome.Converged)
        {
            Vectors.AddScaled(Point, 1, Step);
        }
    }
}
