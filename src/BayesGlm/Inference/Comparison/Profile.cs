using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Inference.Comparison;

/// <summary>
/// The best fit as one coefficient is moved, and the values at which the likelihood-ratio test starts to reject.
/// </summary>
internal sealed class Profile
{
    /// <summary>
    /// A root of the statistic that is within the first of these of the cutoff has reached it; beyond the second,
    /// rounding is no excuse.
    /// </summary>
    private const double Reached = 1e-10, Missed = 1e-3;

    /// <summary>A profile that rises by less than the second in a stride of so many units has levelled off.</summary>
    private const double Far = 64, Level = 1e-6;

    /// <summary>
    /// The end of a coefficient's range is found to the first of these shares of its scale, or to the second where fits
    /// fail.
    /// </summary>
    private const double Narrowest = 1e-10, Cramped = 1e-6;

    private const int MostStrides = 60, MostHills = 12;

    private readonly FullModel full;
    private readonly string name;
    private readonly LogPosterior posterior;
    private readonly StoppingRule stop;
    private readonly int pivot, infiniteSide;
    private readonly double scale, error;
    private readonly double[] best, trend;
    private readonly Solution[] maxima;

    /// <summary>Whether the trend may lead to a lower hill, so that each refit needs a second start.</summary>
    private readonly bool mayChangeHills;

    /// <summary>
    /// The best fit so far at each value of the coefficient; null where none keeps every mean within its range.
    /// </summary>
    private readonly Dictionary<double, Solution?> fits = [];

    private Profile(FullModel full, int index, string name)
    {
        (this.full, this.name) = (full, name);
        LogPosterior whole = full.Mode.Posterior;
        Solution solution = full.Mode.Solution;

        // In the frame's columns the user's coefficient is a multiple of one held working coefficient, the pivot.
        (int predictor, int column) = Math.DivRem(index, whole.Basis.UserColumns);
        int first = whole.Parameters.Blocks[predictor].Start;
        double[] function = whole.Basis.ToWorking(Entry.ToDense([new(column, 1)], whole.Basis.UserColumns));
        var frame = new HeldFrame(whole, [function], full.Execution);
        pivot = first + frame.Pivots[0];
        scale = function[frame.Pivots[0]];
        infiniteSide = (solution.Separation?.Signs[index] ?? 0) * Math.Sign(scale);
        posterior = frame.Posterior with { Held = whole.Parameters.Hold([pivot], whole.Held) };
        stop = posterior.SuitableStop(full.Execution);
        best = frame.Carry(solution.Point);
        maxima = [.. solution.Rivals.Prepend(solution).Select(maximum => maximum with
        {
            Posterior = posterior,
            Point = frame.Carry(maximum.PointIn(whole, full.Execution)),
            Information = null,
        })];

        // Only rows in memory can be cleared of outliers.
        mayChangeHills = whole.MayHaveSeveralMaxima
            && (whole.Family.Distributional?.IsMixture
                ?? (!whole.Rows.IsWhole || SearchEffort.Suspects(whole, solution, stop.Unit, full.Execution) > 0));

        // To first order the other coefficients follow their regression on this one.
        double[] covariances = new double[whole.Size];
        Vectors.AddScaled(covariances.AsSpan(first, function.Length), 1 / scale, function);
        solution.Information?.Solve(covariances);
        bool hasError = solution.Information is not null && infiniteSide == 0;
        trend = hasError ? frame.Carry(covariances) : Entry.ToDense([new(pivot, 1)], whole.Size);
        error = hasError ? Math.Sqrt(trend[pivot] * full.Mode.Dispersion) : double.PositiveInfinity;
        Vectors.Scale(trend, 1 / trend[pivot]);
        if (whole.Family.Definition.IsOrdered)
        {
            // Thresholds that move together stay in order.
            int lowest = whole.Parameters.Blocks[1].Start;
            trend.AsSpan(lowest).Fill(pivot >= lowest ? 1 : trend[lowest]);
        }
    }

    public static void RequireSuitable(ModelOutline model)
    {
        const string Work = "A profile interval";
        model.RequireNoGroups(Work, "Use the intervals of Fit, or test a value with Compare and an offset.");
        model.RequireIndependence(Work, "Use the intervals of Fit.");
        model.RequireNoSmooths(Work, "Use the intervals of Fit, or Sample.");
        model.RequireLikelihood("A profile likelihood", "Use each coefficient's Interval, or Bootstrap.");
    }

    public static NamedList<Interval> Intervals(
        Likelihood likelihood, Prior? prior, ProfileOptions options, Execution execution)
    {
        double tail = Interval.TailOf(options.Level);
        string[] all = likelihood.Model.CoefficientNames();
        string[] names = [.. options.Coefficients ?? all];
        int[] indexes = options.Coefficients is null
            ? [.. Enumerable.Range(0, all.Length)]
            : Array.ConvertAll(names, new NamedList<string>(all, all).PositionOf);
        var full = new FullModel(likelihood, prior, new() { AllowLimitingFit = true }, execution);
        double cutoff = Quantiles.StudentUpper(tail, full.DenominatorDegreesOfFreedom ?? double.PositiveInfinity);
        bool[]? unknown = full.Mode.Solution.Separation?.Level?.Unknown;
        return new(names, Array.ConvertAll(indexes, IntervalOf));

        Interval IntervalOf(int j) =>
            full.Mode.Identification.Aliased[j] ? new(double.NaN, double.NaN)
            : unknown?[j] == true ? new(double.NegativeInfinity, double.PositiveInfinity)
            : new Profile(full, j, all[j]).At(cutoff);
    }

    private Interval At(double cutoff)
    {
        (double down, double up) = (scale * Limit(-1, cutoff), scale * Limit(1, cutoff));
        return new(Math.Min(down, up), Math.Max(down, up));
    }

    /// <summary>
    /// The last value on one side that the test does not reject, whichever maximum of the other coefficients keeps it.
    /// </summary>
    private double Limit(int side, double cutoff)
    {
        if (infiniteSide == side)
        {
            return side * double.PositiveInfinity;
        }

        // Data that fit all but exactly leave differences in deviance to rounding, and the profile quadratic.
        if (error < 1e-10 * (stop.Unit + Math.Abs(best[pivot])))
        {
            return best[pivot] + (side * cutoff * error);
        }

        Solution from = Outermost(maxima, side, cutoff) ?? maxima[0];
        for (int hill = 0; hill < MostHills; hill++)
        {
            bool startsAtInfinity = infiniteSide != 0 && hill == 0;
            double reach = Math.ScaleB(1, -hill);
            (double limit, bool isCrossing) = Follow(from, side, cutoff, startsAtInfinity, reach);
            Solution? higher = HigherHill(limit, cutoff);
            if (higher is null && isCrossing)
            {
                return limit;
            }

            // A long stride can land on a lower hill, which makes a jump in the profile that is not there.
            Solution? next = higher ?? Outermost(fits.Values.OfType<Solution>(), side, cutoff);
            from = next is not null && next != from ? next : throw Lost(limit);
        }

        throw Lost(from.Point[pivot]);
    }

    private Solution? Outermost(IEnumerable<Solution> candidates, int side, double cutoff) =>
        candidates.Where(fit => RootOfStatistic(fit) < cutoff).MaxBy(fit => side * fit.Point[pivot]);

    /// <summary>
    /// A fit at this value that the test does not reject, on another hill than the one followed; null if there is none.
    /// </summary>
    private Solution? HigherHill(double value, double cutoff)
    {
        if (!posterior.MayHaveSeveralMaxima || fits.GetValueOrDefault(value) is not { } followed)
        {
            return null;
        }

        Solution highest = Solver.SearchFrom(posterior, followed, full.Execution);
        return highest.Point != followed.Point && RootOfStatistic(highest) < cutoff - 1e-7 ? highest : null;
    }

    /// <summary>
    /// Follows one hill outwards to where it crosses the cutoff, or else to where it is lost. The reach scales the
    /// first stride.
    /// </summary>
    private (double Value, bool IsCrossing) Follow(
        Solution from, int side, double cutoff, bool startsAtInfinity, double reach)
    {
        double origin = from.Point[pivot], unit = stop.Unit + Math.Abs(origin);
        fits.Clear();
        if (!startsAtInfinity)
        {
            fits[origin] = from;
        }

        double Excess(double value)
        {
            if (!fits.TryGetValue(value, out Solution? fit))
            {
                fits[value] = fit = Refit(value, side, from);
            }

            double excess = RootOfStatistic(fit) - cutoff;
            return Math.Abs(excess) < Reached ? 0 : excess;
        }

        // The finite part of an infinite estimate may lie beyond the limit already.
        bool isOutside = Excess(origin) > 0;
        double stride = (isOutside ? -side : side) * reach * Math.Min(cutoff * error, unit);
        double near = origin;
        double before = -cutoff;
        for (int strides = 0; strides < MostStrides; strides++)
        {
            double far = near + stride, excess = Excess(far);
            if (isOutside ? excess <= 0 : excess >= 0)
            {
                return isOutside ? Crossing(Excess, far, near, unit) : Crossing(Excess, near, far, unit);
            }

            if (!isOutside && Math.Abs(stride) >= Far * unit && excess - before < Level)
            {
                return (side * double.PositiveInfinity, true);
            }

            (near, before, stride) = double.IsNaN(excess) ? (near, before, stride / 4) : (far, excess, stride * 2);
        }

        return (near, false);
    }

    /// <summary>
    /// The limit between a value that is not rejected and one that is: a root of the excess, or else the end of the
    /// coefficient's range.
    /// </summary>
    private static (double Value, bool IsCrossing) Crossing(
        Func<double, double> excess, double inside, double outside, double unit)
    {
        while (double.IsPositiveInfinity(excess(outside)))
        {
            double middle = (inside + outside) / 2, width = Math.Abs(outside - inside) / unit;

            // Next to the end the other coefficients have all but no room, and their fit can fail for that alone.
            if (width < Narrowest || double.IsNaN(excess(middle)))
            {
                return (inside, width < Cramped);
            }

            (inside, outside) = excess(middle) < 0 ? (middle, outside) : (inside, middle);
        }

        double root = RisingRoot.Find(share => excess(double.Lerp(inside, outside, share)), 0, 1);
        double limit = double.Lerp(inside, outside, root);
        return double.IsNaN(limit) ? (outside, false) : (limit, Math.Abs(excess(limit)) < Missed);
    }

    /// <summary>
    /// It is infinite where no other coefficients keep every mean within its range, and NaN where the fit fails.
    /// </summary>
    private double RootOfStatistic(Solution? fit) =>
        fit is null && posterior.Family.MeanFunction.IsBounded ? double.PositiveInfinity
        : fit is null || (fit.Status == FitStatus.Unconverged && !IsFlat(fit)) ? double.NaN
        : Math.Sqrt(full.Loss(full.Mode.Solution, fit) / full.Mode.Dispersion);

    /// <summary>
    /// Far out, some means round to their limits. The other coefficients then have no single best value, but the
    /// objective has.
    /// </summary>
    private bool IsFlat(Solution fit)
    {
        Evaluation at = (fit.Separation?.Limit(posterior) ?? posterior).Objective(full.Execution).At(fit.Point);
        double freeSlope = at.Gradient.Select((slope, j) => posterior.Held![j] ? 0 : Math.Abs(slope) * stop.Unit).Sum();
        return freeSlope < 1e-8 * full.Mode.Dispersion;
    }

    /// <summary>
    /// Climbs from the nearest fit further in, which keeps to its hill. Where that may not be enough, other starts are
    /// tried too.
    /// </summary>
    private Solution? Refit(double value, int side, Solution from)
    {
        Solution inner = fits.Values.OfType<Solution>()
            .Where(fit => !fit.IsAtLimit)
            .OrderBy(fit => Math.Abs(fit.Point[pivot] - value))
            .FirstOrDefault(fit => side * (value - fit.Point[pivot]) > 0, from);
        Solution? fit = ClimbFrom(inner, value, followsTrend: true);
        if (mayChangeHills)
        {
            fit = Solver.Better(fit, ClimbFrom(inner, value, followsTrend: false));
        }

        // A fresh fit holds the coefficient by an offset.
        bool startsAfresh = fit is null or { Status: FitStatus.Unconverged } && posterior.Family.Definition.TakesOffset;
        return startsAfresh ? Solver.Better(fit, Afresh(value)) : fit;
    }

    private Solution? ClimbFrom(Solution near, double value, bool followsTrend)
    {
        double[] start = [.. near.Point];
        Vectors.AddScaled(start, followsTrend ? value - start[pivot] : 0, trend);
        start[pivot] = value;
        IFactor? curvature = near.IsAtLimit ? null : near.Information;
        var search = new LocalSearch(posterior, stop, full.Execution);
        start = posterior.Family.HasParts ? start : Boundary.MoveInside(posterior, start, full.Execution);
        return search.From(start, curvature);
    }

    private Solution? Afresh(double value)
    {
        try
        {
            double[] origin = Entry.ToDense([new(pivot, value)], posterior.Size);
            Solution solution = Solver.Solve(Restriction.Shifted(posterior, origin), full.Execution);
            solution.Point[pivot] = value;
            return solution;
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    private ConvergenceException Lost(double value) => new(
        Invariant($"The profile of {Quoted.Text(name)} could not be followed to {scale * value:G6},"),
        "where the fit does not converge. Leave it out of Coefficients, or use Prior.Normal.");
}
