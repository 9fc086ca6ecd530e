namespace BayesGlm.Fitting.Penalised;

/// <summary>The search for the maximum at one λ: where it stands, and the step that it is trying.</summary>
internal sealed class Climb(Penalty penalty, Evaluation start, int steps)
{
    /// <summary>A step must gain this share of what its slope promises.</summary>
    private const double LeastGain = 1e-4;

    private const double LeastShare = 1e-12;

    private double[] target = [];
    private double share = 1, promise, length = double.PositiveInfinity;
    private bool wasFresh;

    /// <summary>The step's square in the given curvature, and the factor on that which the last step showed.</summary>
    private double bend, stiffness = 1;

    /// <summary>The objective without the penalty, at the best point that was tried.</summary>
    public Evaluation At { get; private set; } = start;

    /// <summary>Null while the search goes on.</summary>
    public FitStatus? Status { get; private set; }

    /// <summary>Where it ended. The last step is too short to need a trial.</summary>
    public double[] End => Status == FitStatus.Converged ? target : At.Point;

    public int Steps { get; private set; } = steps;

    /// <summary>The length of the last step over the one before it; infinite if it had to be cut.</summary>
    public double Rate { get; private set; }

    /// <summary>Whether the last trial failed, so that a shorter one is due.</summary>
    public bool IsCutting => share < 1;

    /// <summary>Finds the next step, and ends the search if that is short enough.</summary>
    /// <param name="curvature">The curvature, in full.</param>
    /// <param name="isFresh">Whether it is that of this very point.</param>
    /// <param name="isHessian">Whether it is the observed one, and not just its expectation.</param>
    /// <param name="accuracy">How well the step is found, and when it is too short to matter.</param>
    /// <param name="cancellation">Stops the work.</param>
    [MethodImpl(Lanes.Hot)]
    public void Propose(
        double[] curvature, bool isFresh, bool isHessian, StepAccuracy accuracy, CancellationToken cancellation)
    {
        double softness = isFresh && isHessian ? 1 : 1 / stiffness, unit = Math.Sqrt(At.Pearson / accuracy.Rows);
        double[] slope = [.. At.Gradient];
        Vectors.Scale(slope, softness);
        target = [.. At.Point];
        new ProximalStep(curvature, penalty.Times(softness), target, slope)
            .Solve(accuracy.Share, accuracy.Tolerance * unit / 10, cancellation);

        double ofPenalty = 0;
        (promise, bend) = (-penalty.Rise(At.Point, target), 0);
        for (int j = 0; j < target.Length; j++)
        {
            double move = target[j] - At.Point[j];
            promise += At.Gradient[j] * move;
            bend += move * ((softness * At.Gradient[j]) - slope[j]);
            ofPenalty += move * move * penalty.Square[j];
        }

        double squares = (bend / softness) + ofPenalty, before = length;
        length = squares <= 0 ? 0 : Math.Sqrt(squares) / unit;
        Rate = length / before;

        // What remains after a step is about its length times the rate, once there is one to go by.
        double remaining = Rate > 0 ? length * Math.Clamp(2 * Rate, 0.1, 1) : length;

        // True Newton steps that gain nothing visible and do not shrink are following the gradient's rounding.
        bool isLostInNoise = isFresh && wasFresh && !(Rate < 1) && squares <= At.Noise;
        wasFresh = isFresh;
        if (remaining <= accuracy.Tolerance || isLostInNoise)
        {
            // A start that needs no step keeps its zeros, as the first of a path must.
            (Status, target) = (FitStatus.Converged, Steps == 0 ? At.Point : target);
        }
    }

    /// <summary>The point to try.</summary>
    public double[] Trial() =>
        share == 1 ? target : [.. At.Point.Zip(target, (from, to) => from + (share * (to - from)))];

    /// <summary>Moves to the trial if it is good enough, and otherwise cuts the step.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Judge(Evaluation trial, int maxSteps)
    {
        double gain = trial.Value - At.Value - penalty.Rise(At.Point, trial.Point);
        if (!(trial.IsValid && gain >= (LeastGain * share * promise) - At.Noise))
        {
            (share, Rate) = (share / (share < 0.2 ? 8 : 2), double.PositiveInfinity);
            Status = share < LeastShare ? FitStatus.Unconverged : null;
            return;
        }

        // An inexact curvature errs most in its size, which the change of slope along the step measures.
        double found = 0;
        for (int j = 0; j < target.Length; j++)
        {
            found += (trial.Point[j] - At.Point[j]) * (At.Gradient[j] - trial.Gradient[j]);
        }

        stiffness = found / (share * share * bend) is > 0.2 and < 20 and double ratio ? ratio : 1;
        (At, share) = (trial, 1);
        Status = ++Steps > maxSteps ? FitStatus.Unconverged : null;
    }
}

/// <summary>How exactly steps are found, and which are too short to matter.</summary>
/// <param name="Share">The share of a step that may be left for the next.</param>
/// <param name="Tolerance">The distance from the maximum, in standard errors, that ends the search.</param>
/// <param name="Rows">What Pearson's statistic is divided by to give the square of that unit.</param>
internal readonly record struct StepAccuracy(double Share, double Tolerance, double Rows);
