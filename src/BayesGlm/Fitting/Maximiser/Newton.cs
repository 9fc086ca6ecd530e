using System.Runtime.CompilerServices;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Maximiser;

/// <summary>
/// The one maximiser: Newton's method with step control on the true objective. It takes the observed curvature where that is
/// positive definite, else Fisher's, else a ridge. One instance may climb many times, for one caller at a time.
/// Any execution serves its large factorisations.
/// </summary>
internal sealed class Newton(int size, NewtonRules rules, Execution? execution = null)
{
    /// <summary>Curvature says little about points further away than this.</summary>
    private const double LongestStep = 10;

    /// <summary>The share of the promised gain that a step must deliver (Armijo's rule).</summary>
    private const double LeastGain = 1e-4;

    /// <summary>Where rounding keeps steps from shrinking, they may end a climb at up to this size.</summary>
    private const double LoosestTolerance = 1e-6;

    private const int MostIdleSteps = 40;

    /// <summary>Steps may shrink this much more slowly than they have, and a climb still reach its accuracy.</summary>
    private const double Caution = 3;

    private readonly StepSolver solver = new(size, rules.Held, execution);
    private Evaluation trial = new(size);
    private double decrement, stepSize, contraction, distance, slowest;
    private int slowSteps, idleSteps;

    /// <summary>The last accepted evaluation.</summary>
    public Evaluation Current { get; private set; } = new(size);

    /// <summary>The best point. At convergence it is one last small step past <see cref="Current"/>.</summary>
    public double[] Point { get; } = new double[size];

    public double[] Step { get; } = new double[size];

    /// <summary>The factor of the last curvature. It changes with the next climb.</summary>
    public Cholesky Factor => solver.Factor;

    public Outcome Outcome { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Whether the last step had to be cut because it left the objective's domain.</summary>
    public bool WasBlocked { get; private set; }

    /// <summary>Climbs from a start, with curvature from nearby if there is any. If the start should be the end already, one pass may do.</summary>
    [MethodImpl(Lanes.Hot)]
    public Outcome Maximise(IObjective objective, double[] start, Cholesky? curvature = null, bool expectsEnd = false)
    {
        foreach (Evaluation question in Questions(start, curvature, expectsEnd))
        {
            objective.Evaluate(question);
        }

        return Outcome;
    }

    /// <summary>The climb as a series of evaluations, each to be answered before the next is taken, so that one pass can serve many climbs.</summary>
    public IEnumerable<Evaluation> Questions(double[] start, Cholesky? curvature = null, bool expectsEnd = false)
    {
        Reset(curvature);
        yield return Current.Ask(start, curvature is null || expectsEnd ? Derivatives.Observed : Derivatives.Gradient, expectsEnd);
        Outcome? end = Current.IsValid ? null : Outcome.InvalidStart;
        while (end is null)
        {
            bool isReady = Current.Kind == Derivatives.Gradient || solver.TryAdopt(Current.Matrix);
            if (!isReady && Current.Kind == Derivatives.Observed)
            {
                yield return Current.Ask(Current.Point, Derivatives.Fisher, Current.WantsMisfit);
                continue;
            }

            if ((end = isReady || solver.TryAdoptWithRidge(Current.Matrix) ? PlanStep() : Outcome.Stuck) is not null)
            {
                break;
            }

            double length = Math.Min(1, LongestStep / stepSize), shortest = 1e-12 * length;
            yield return AskForFullStep(length);
            WasBlocked = !trial.IsValid;
            while (!Accepts(length) && (length = Shorten(length)) > shortest)
            {
                yield return AskAlongStep(length, Derivatives.Observed, false);
            }

            if (length > shortest)
            {
                Advance(length);
            }
            else if (Current.Kind == Derivatives.Gradient)
            {
                solver.Forget();
                yield return Current.Ask(Current.Point, Derivatives.Observed);
            }
            else
            {
                end = IsSettled(LoosestTolerance) && !solver.HasRidge ? Outcome.Converged : Outcome.Stuck;
            }
        }

        Outcome = end.Value;
        Current.Point.CopyTo(Point, 0);
        if (Outcome == Outcome.Converged)
        {
            Vectors.AddScaled(Point, 1, Step);
        }
    }

    private void Reset(Cholesky? curvature)
    {
        (Iterations, slowSteps, idleSteps, stepSize, WasBlocked) = (0, 0, 0, double.NaN, false);
        (distance, slowest) = (double.NaN, 0);
        solver.Forget();
        if (curvature is not null && curvature != solver.Factor)
        {
            solver.Borrow(curvature);
        }
    }

    /// <summary>Finds the next step, and says if the climb ends here instead.</summary>
    [MethodImpl(Lanes.Hot)]
    private Outcome? PlanStep()
    {
        double previous = stepSize;
        decrement = solver.Solve(Current.Gradient, Step);
        stepSize = 0;
        for (int j = 0; j < size; j++)
        {
            stepSize = Math.Max(stepSize, Math.Abs(Step[j]) / (rules.Unit + Math.Abs(Current.Point[j])));
        }

        double ratio = Iterations > 0 ? stepSize / previous : 0.1;
        contraction = Current.Kind == Derivatives.Observed && !rules.IsCurvatureRough ? stepSize : ratio;
        idleSteps += ratio > 0.5 && decrement <= Current.Noise ? 1 : 0;
        slowSteps = ratio > 0.5 || WasBlocked ? slowSteps + 1 : 0;

        double tolerance = Math.Min(rules.Tolerance * Math.Pow(3, idleSteps), Math.Max(rules.Tolerance, LoosestTolerance));
        bool isLast = IsAccurate() || IsSettled(tolerance) || decrement < rules.EnoughDecrement;
        return !double.IsFinite(decrement + stepSize) ? Outcome.Stuck
            : isLast && (Current.Kind != Derivatives.Gradient || !rules.EndsInFull) ? solver.HasRidge ? Outcome.Stuck : Outcome.Converged
            : idleSteps > MostIdleSteps ? Outcome.Stuck
            : Iterations >= rules.MaxIterations ? Outcome.OutOfIterations
            : Math.Max(slowSteps, Iterations / 8) >= rules.Patience && (WasBlocked || !IsSettled(LoosestTolerance)) ? Outcome.Slow
            : null;
    }

    private bool IsSettled(double tolerance) => stepSize <= tolerance && decrement <= Math.Max(Current.Noise, tolerance * tolerance * Current.Magnitude);

    /// <summary>Whether this step should leave less than the wanted error, in units of which it is measured.</summary>
    [MethodImpl(Lanes.Hot)]
    private bool IsAccurate()
    {
        if (rules.Accuracy is not { } accuracy)
        {
            return false;
        }

        double length = accuracy.Information.Norm(Step) / accuracy.Error, ratio = length / distance;
        (distance, slowest) = (length, Iterations > 0 ? Math.Max(slowest, ratio) : 0);

        // Exact curvature about squares the ratio. Any other can give a good step by luck, so it is judged by its worst.
        double rate = Current.Kind == Derivatives.Observed && !rules.IsCurvatureRough ? Math.Max(10 * ratio * ratio, stepSize) : Iterations > 1 ? slowest : 1;
        return ratio < 0.5 && Caution * rate * distance < 1;
    }

    [MethodImpl(Lanes.Hot)]
    private Evaluation AskForFullStep(double length)
    {
        double target = Math.Max(rules.Tolerance, rules.Accuracy is null ? stepSize * Math.Sqrt(rules.EnoughDecrement / decrement) : stepSize / distance);
        double passesLeft = contraction < 0.3 && !solver.HasRidge ? Math.Log(target / stepSize) / Math.Log(contraction) : double.PositiveInfinity;

        // Rough curvature improves as it learns, so its climb often ends a pass sooner than its rate suggests.
        bool isLikelyLast = rules.EndsInFull && (passesLeft <= (rules.IsCurvatureRough ? 2 : 1) || stepSize <= target);
        bool keepsCurvature = !isLikelyLast && rules.CurvatureCost > 0 && passesLeft <= rules.CurvatureCost + PassesAnew(target);
        return AskAlongStep(length, keepsCurvature ? Derivatives.Gradient : Derivatives.Observed, isLikelyLast);
    }

    /// <summary>New curvature would be wrong by about the error that this step leaves, and later steps would shrink at that rate.</summary>
    private double PassesAnew(double target) => Math.Max(1, Math.Log(target) / Math.Log(Math.Min(stepSize * contraction, 0.3)));

    private Evaluation AskAlongStep(double length, Derivatives kind, bool wantsMisfit)
    {
        Vectors.AddScaled(trial.Ask(Current.Point, kind, wantsMisfit).Point, length, Step);
        return trial;
    }

    [MethodImpl(Lanes.Hot)]
    private bool Accepts(double length) => trial.IsValid && (stepSize <= rules.Tolerance || Gain(length) >= LeastGain * length * decrement);

    /// <summary>Where rounding hides the change in value, the slopes at both ends of the step still show it.</summary>
    private double Gain(double length) => Math.Abs(trial.Value - Current.Value) > Current.Noise
        ? trial.Value - Current.Value
        : length * (decrement + Vectors.Dot(trial.Gradient, Step)) / 2;

    /// <summary>Towards the top of the parabola through what is known of the line.</summary>
    private double Shorten(double length)
    {
        double share = trial.IsValid ? 0.5 / (1 - (Gain(length) / (length * decrement))) : 0.5;
        return length * (share > 0.2 ? Math.Min(share, 0.5) : 0.2);
    }

    [MethodImpl(Lanes.Hot)]
    private void Advance(double length)
    {
        if (trial.Kind == Derivatives.Gradient || (rules.IsCurvatureRough && contraction > 0.05 && stepSize * length < 0.5))
        {
            solver.Learn(Current, trial);
        }
        else
        {
            solver.Forget();
        }

        (Current, trial) = (trial, Current);
        Iterations++;
    }
}
