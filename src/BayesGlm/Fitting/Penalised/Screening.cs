using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Penalised;

/// <summary>Where the search at one λ ended.</summary>
/// <param name="Lambda">The factor on the model's penalty.</param>
/// <param name="At">The point, with its deviance and every column's gradient.</param>
/// <param name="Family">The family, with its size.</param>
/// <param name="Status">Whether it converged.</param>
/// <param name="Steps">The Newton steps that it took.</param>
internal sealed record PenalisedMode(double Lambda, Evaluation At, Family Family, FitStatus Status, int Steps);

/// <summary>
/// Climbs in a working set of the columns that are likely to matter, and then checks every column: any that would leave
/// 0 joins the set, and the climb goes on.
/// </summary>
/// <param name="posterior">All but the penalty.</param>
/// <param name="unit">The penalty at λ = 1.</param>
/// <param name="maxSteps">The most Newton steps at one λ.</param>
/// <param name="execution">Threads and cancellation.</param>
internal sealed class Screening(LogPosterior posterior, Penalty unit, int maxSteps, Execution execution)
{
    /// <summary>A set may always take so many new columns, and otherwise twice as many as are in use.</summary>
    private const int LeastNewcomers = 128;

    /// <summary>This near a set's maximum, in standard errors, the gradient shows which columns it lacks.</summary>
    private const double Rough = 0.1;

    private readonly int columns = posterior.Basis.Columns;
    private readonly ProximalNewton whole = new(posterior, execution);
    private (bool[] Columns, int[] Coefficients, ProximalNewton Newton)? set;

    /// <summary>How often the check found a set to lack a column.</summary>
    public int Failures { get; private set; }

    public Evaluation At(double[] point) => whole.At(point)[0];

    /// <summary>The maxima at some falling values of λ.</summary>
    /// <param name="lambdas">The values.</param>
    /// <param name="start">The maximum at a larger one.</param>
    /// <param name="guess">A point among the maxima, which is 0 where the start is.</param>
    public PenalisedMode[] Maximise(double[] lambdas, PenalisedMode start, double[]? guess)
    {
        PenalisedMode[] modes = Array.ConvertAll(
            lambdas, lambda => new PenalisedMode(lambda, start.At, posterior.Family, FitStatus.Converged, 0));

        // The strong rule of Tibshirani et al. (2012) supposes that no gradient changes faster than λ does. Over a long
        // way it would discard nothing.
        bool[] wanted = new bool[columns];
        double last = lambdas[^1];
        bool isRough = !Admit(wanted, start.At, Math.Clamp((2 * last) - start.Lambda, 0.6 * last, last));
        for (int[] open = [.. Enumerable.Range(0, modes.Length)]; open is not []; guess = null)
        {
            Use(wanted);
            ClimbInSet(modes, open, guess, isRough);
            open = Array.FindAll(open, k => modes[k].Status == FitStatus.Converged);
            int[] lacking = Array.FindAll(open, k => LacksColumns(modes[k]));
            (open, isRough, wanted) = (isRough ? open : lacking, false, [.. set!.Value.Columns]);
            if (lacking is [.., int furthest])
            {
                Failures++;
                isRough = !Admit(wanted, modes[furthest].At, modes[furthest].Lambda);
            }
        }

        return [.. modes.Select(mode => IsAtBoundary(mode) ? mode with { Status = FitStatus.Unconverged } : mode)];
    }

    /// <summary>Keeps the last set, with its curvature, if that has all the columns.</summary>
    private void Use(bool[] wanted)
    {
        if (set?.Columns.Zip(wanted).All(pair => pair.First || !pair.Second) != true)
        {
            // The last quarter of the columns costs less than another curvature would.
            wanted = wanted.AsSpan().Count(true) > 0.75 * columns ? Array.ConvertAll(wanted, _ => true) : wanted;
            WorkingDesign design = posterior.Whole.Design.Without(Array.ConvertAll(wanted, isIn => !isIn));
            int[] coefficients = [.. Enumerable.Range(0, unit.Absolute.Length).Where(j => wanted[j % columns])];
            set = (wanted, coefficients, new(posterior.WithDesign(design), execution));
        }
    }

    /// <summary>Moves some of the modes to their maxima in the set, and evaluates them in all the columns.</summary>
    private void ClimbInSet(PenalisedMode[] modes, int[] open, double[]? guess, bool isRough)
    {
        (_, int[] kept, ProximalNewton newton) = set!.Value;
        Penalty penalty = unit.Take(kept);
        Climb[] climbs = Array.ConvertAll(
            open, k => new Climb(penalty.Times(modes[k].Lambda), newton.Narrowed(modes[k].At, kept), modes[k].Steps));

        // The distance is that of all the coefficients together, so each has less of it the more they are.
        double tolerance = Math.Clamp(1e-11 * posterior.Rows.Count, 1e-9, 1e-7);
        tolerance *= Math.Max(Math.Sqrt(kept.Length) / 12, 1);
        guess = guess is null ? null : DesignMatrix.Gather(guess, kept);
        newton.Maximise(climbs, guess, isRough ? Rough : tolerance, maxSteps);

        double[] Widened(double[] point) =>
            Entry.ToDense([.. kept.Zip(point, (j, value) => new Entry(j, value))], unit.Absolute.Length);
        Evaluation[] ends = whole.At(Array.ConvertAll(climbs, climb => Widened(climb.End)));
        foreach ((int k, Climb climb, Evaluation end) in open.Zip(climbs, ends))
        {
            FitStatus status = end.IsValid ? climb.Status!.Value : FitStatus.Unconverged;
            Evaluation at = end.IsValid ? end : At(Widened(climb.At.Point));
            modes[k] = modes[k] with { At = at, Status = status, Steps = climb.Steps };
        }
    }

    /// <summary>The check of optimality for the columns outside the set.</summary>
    [MethodImpl(Lanes.Hot)]
    private bool LacksColumns(PenalisedMode mode)
    {
        bool[] isIn = set!.Value.Columns;
        for (int j = 0; j < unit.Absolute.Length; j++)
        {
            if (!isIn[j % columns] && Entrance(mode.At, j) > mode.Lambda)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Marks the columns in use, and the most pressing of those that would leave 0 at some λ. False if some are left.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private bool Admit(bool[] wanted, Evaluation at, double lambda)
    {
        int inUse = 0;
        List<(double Entrance, int Column)> candidates = [];
        for (int j = 0; j < at.Point.Length; j++)
        {
            if (at.Point[j] != 0 || unit.Absolute[j] == 0)
            {
                wanted[j % columns] = true;
                inUse++;
            }
            else if (!wanted[j % columns] && Entrance(at, j) > lambda)
            {
                candidates.Add((Entrance(at, j), j % columns));
            }
        }

        int room = Math.Max(LeastNewcomers, 2 * inUse);
        foreach ((_, int column) in candidates.OrderDescending().Take(room))
        {
            wanted[column] = true;
        }

        return candidates.Count <= room;
    }

    /// <summary>The λ below which a coefficient at 0 would leave it, if its gradient stayed as it is.</summary>
    private double Entrance(Evaluation at, int j) => Math.Abs(at.Gradient[j]) / unit.Absolute[j];

    /// <summary>A row at the end of its range has so great a weight that steps vanish, at a maximum or not.</summary>
    private bool IsAtBoundary(PenalisedMode mode) => posterior.Family.MeanFunction.IsBounded
        && Boundary.TouchingRows(posterior, mode.At.Point, posterior.SuitableStop(execution).Unit, execution) is not [];
}
