namespace BayesGlm.Fitting.Maximiser;

/// <summary>Watches the steps of one climb: says when it ends, and forecasts how many passes it still needs.</summary>
internal sealed class ConvergenceMonitor(StoppingRule stop, CurvaturePolicy policy)
{
    /// <summary>Where rounding keeps steps from shrinking, they may end a climb at up to this size.</summary>
    private const double LoosestTolerance = 1e-6;
    private const int MostIdleSteps = 40;

    /// <summary>Steps may shrink this much more slowly than they have, and a climb still reach its accuracy.</summary>
    private const double Caution = 3;

    private Evaluation at = null!;

    /// <summary>
    /// The length of the step in units of the wanted accuracy, and the worst ratio of one such length to the last.
    /// </summary>
    private double distance, slowestRatio;

    /// <summary>Steps in a row that hardly shrank, and steps in all that also promised no real gain.</summary>
    private int slowSteps, idleSteps;
    private bool isAccurate;

    /// <summary>The steps taken so far.</summary>
    public int Iterations { get; set; }

    /// <summary>Whether the last step had to be cut because it left the objective's domain.</summary>
    public bool WasBlocked { get; set; }

    /// <summary>The Newton decrement, twice the gain that the step promises.</summary>
    public double Decrement { get; private set; }

    /// <summary>The greatest share of a coefficient's scale by which the step moves it.</summary>
    public double StepSize { get; private set; }

    /// <summary>The expected ratio of the next step's size to this one's.</summary>
    public double Contraction { get; private set; }

    /// <summary>Whether the step is as small as rounding may let it get.</summary>
    public bool IsAtRoundingFloor => IsSettled(LoosestTolerance);

    /// <summary>The size of step at which the climb is expected to end.</summary>
    private double TargetSize => Math.Max(
        stop.Tolerance,
        stop.Accuracy is null ? StepSize * Math.Sqrt(stop.EnoughDecrement / Decrement) : StepSize / distance);

    public void Reset()
    {
        Iterations = slowSteps = idleSteps = 0;
        StepSize = distance = double.NaN;
        slowestRatio = 0;
        WasBlocked = false;
    }

    /// <summary>Takes note of the step that is proposed from an evaluation.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Observe(Evaluation from, double[] step, double decrement)
    {
        double previousSize = StepSize, size = 0;
        for (int j = 0; j < step.Length; j++)
        {
            // A step that is not a number shows in the decrement.
            size = double.MaxNative(size, Math.Abs(step[j]) / (stop.UnitOf(j) + Math.Abs(from.Point[j])));
        }

        at = from;
        StepSize = size;
        Decrement = decrement;
        double ratio = Iterations > 0 ? size / previousSize : 0.1;
        bool convergesQuadratically = from.Wanted == Derivatives.Observed && !policy.IsStandIn;
        Contraction = convergesQuadratically || (Iterations == 0 && policy.StartsFromNeighbour) ? size : ratio;
        bool hardlyShrank = ratio > 0.5;
        idleSteps += hardlyShrank && decrement <= from.Noise ? 1 : 0;
        slowSteps = hardlyShrank || WasBlocked ? slowSteps + 1 : 0;
        isAccurate = stop.Accuracy is { } accuracy && LeavesLittleError(accuracy, step, convergesQuadratically);
    }

    /// <summary>Why the climb ends at the step last observed; null if that step is to be taken.</summary>
    [MethodImpl(Lanes.Hot)]
    public Outcome? Verdict(bool isSingular)
    {
        if (!double.IsFinite(Decrement + StepSize))
        {
            return Outcome.Stuck;
        }

        // Each idle step shows that rounding is at work, and loosens the tolerance.
        double loosened = idleSteps == 0 ? stop.Tolerance : stop.Tolerance * Math.Pow(3, idleSteps);
        double tolerance = Math.Min(loosened, Math.Max(stop.Tolerance, LoosestTolerance));
        bool isSmallEnough = isAccurate || IsSettled(tolerance) || Decrement < stop.EnoughDecrement;
        if (isSmallEnough && (at.HasCurvature || !stop.EndsInFull))
        {
            return isSingular ? Outcome.Stuck : Outcome.Converged;
        }

        if (idleSteps > MostIdleSteps)
        {
            return Outcome.Stuck;
        }

        if (Iterations >= stop.MaxIterations)
        {
            return Outcome.OutOfIterations;
        }

        bool isOutOfPatience = Math.Max(slowSteps, Iterations / 8) >= stop.Patience;
        return isOutOfPatience && (WasBlocked || !IsAtRoundingFloor) ? Outcome.Slow : null;
    }

    /// <summary>
    /// What to ask for at the end of the step. The misfit comes free with a pass, but is wanted only from the last.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public (Derivatives Wanted, bool WantsMisfit) NextQuestion(bool isSingular)
    {
        double target = TargetSize;
        bool isContracting = Contraction < 0.3 && !isSingular;
        double passesLeft = isContracting
            ? Math.Log(target / StepSize) / Math.Log(Contraction)
            : double.PositiveInfinity;

        // A stand-in improves as it is corrected, so its climb often ends sooner than its rate suggests.
        bool mayEndEarly = policy.IsStandIn && (passesLeft <= 2 || (isContracting && StepSize * StepSize <= target));
        if (stop.EndsInFull && (passesLeft <= 1 || mayEndEarly || StepSize <= target))
        {
            return (Derivatives.Observed, true);
        }

        if (policy.Cost == 0 || !isContracting)
        {
            return (Derivatives.Observed, false);
        }

        // New curvature is wrong by about the error where it is found, and later steps shrink at that rate.
        double passesWithNew = Math.Max(1, Math.Log(target) / Math.Log(Math.Min(StepSize * Contraction, 0.3)));
        return (passesLeft <= policy.Cost + passesWithNew ? Derivatives.Gradient : Derivatives.Observed, false);
    }

    private bool IsSettled(double tolerance) =>
        StepSize <= tolerance && Decrement <= Math.Max(at.Noise, tolerance * tolerance * at.Magnitude);

    /// <summary>Whether the steps after this one should add up to less than the wanted error.</summary>
    [MethodImpl(Lanes.Hot)]
    private bool LeavesLittleError(Accuracy accuracy, double[] step, bool convergesQuadratically)
    {
        double previous = distance;
        distance = accuracy.Information.Norm(step) / accuracy.Error;
        double ratio = distance / previous;
        slowestRatio = Iterations == 0 ? 0 : convergesQuadratically ? ratio : Math.Max(slowestRatio, ratio);

        // Exact curvature about squares the ratio. Any other can give a good step by luck, so it is judged by its
        // worst since it was exact.
        double linearRate = Iterations > 1 ? slowestRatio : 1;
        double rate = convergesQuadratically ? Math.Max(10 * ratio * ratio, StepSize) : linearRate;
        return ratio < 0.5 && Caution * rate * distance < 1;
    }
}
