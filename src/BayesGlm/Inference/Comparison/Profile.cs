using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Limits;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference.Comparison;

/// <summary>The best fit as one coefficient is moved, and the values at which the likelihood-ratio test starts to reject.</summary>
internal sealed class Profile
{
    /// <summary>A root of the statistic that is within the first of these of the cutoff has reached it; beyond the second, rounding is no excuse.</summary>
    private const double Reached = 1e-10, Missed = 1e-3;

    /// <summary>A profile that rises by less than the second of these in a stride of so many units has levelled off.</summary>
    private const double Far = 64, Level = 1e-6;

    private const int MostStrides = 60;

    private readonly Yardstick full;
    private readonly string name;
    private readonly Problem problem;
    private readonly NewtonRules rules;
    private readonly int pivot, escape;
    private readonly double scale, error;
    private readonly double[] best, trend;
    private readonly Dictionary<double, Solution?> fits = [];

    private Profile(Yardstick full, int index, string name)
    {
        (this.full, this.name) = (full, name);
        (Problem whole, Solution solution) = (full.Mode.Problem, full.Mode.Solution);
        Basis basis = whole.Design.Basis;
        double[] function = basis.ToWorking(Entry.ToDense([new(index % basis.UserColumns, 1)], basis.UserColumns));
        var frame = new HeldFrame(whole.Design, [function], full.Execution);
        int first = index / basis.UserColumns * basis.Columns;
        (pivot, scale, escape) = (first + frame.Pivots[0], function[frame.Pivots[0]], (solution.Separation?.Signs[index] ?? 0) * Math.Sign(function[frame.Pivots[0]]));
        problem = whole with { Design = frame.Design, Held = [.. Enumerable.Range(0, whole.Size).Select(j => j == pivot || whole.Held?[j] == true)] };
        rules = problem.Rules();
        best = frame.Carry(solution.Point);

        // To first order the other coefficients follow their regression on this one.
        double[] covariances = new double[whole.Size];
        Vectors.AddScaled(covariances.AsSpan(first, function.Length), 1 / scale, function);
        solution.Information?.Solve(covariances);
        bool hasError = solution.Information is not null && escape == 0;
        trend = hasError ? frame.Carry(covariances) : Entry.ToDense([new(pivot, 1)], whole.Size);
        error = hasError ? Math.Sqrt(trend[pivot] * full.Mode.Dispersion) : double.PositiveInfinity;
        Vectors.Scale(trend, 1 / trend[pivot]);
    }

    public static NamedList<Interval> Intervals(Likelihood likelihood, Prior? prior, ProfileOptions options, Execution execution)
    {
        Yardstick.RequireLikelihood(likelihood, "A profile likelihood", "Use each coefficient's Interval, or Bootstrap.");
        double tail = Interval.TailOf(options.Level);
        string[] all = likelihood.Model.CoefficientNames(), names = [.. options.Coefficients ?? all];
        int[] indexes = options.Coefficients is null ? [.. Enumerable.Range(0, all.Length)] : Array.ConvertAll(names, new NamedList<string>(all, all).PositionOf);
        var full = new Yardstick(likelihood, prior, new() { AllowLimitingFit = true }, execution);
        double cutoff = Quantiles.StudentUpper(tail, full.DenominatorDegreesOfFreedom ?? double.PositiveInfinity);
        return new(names, Array.ConvertAll(indexes, j => full.Mode.Identification.Aliased[j] ? new(double.NaN, double.NaN) : new Profile(full, j, all[j]).At(cutoff)));
    }

    private Interval At(double cutoff)
    {
        (double down, double up) = (scale * Limit(-1, cutoff), scale * Limit(1, cutoff));
        return new(Math.Min(down, up), Math.Max(down, up));
    }

    private double Limit(int side, double cutoff)
    {
        if (escape == side)
        {
            return side * double.PositiveInfinity;
        }

        // Data that fit all but exactly leave differences in deviance to rounding, and the profile quadratic.
        double origin = best[pivot], unit = rules.Unit + Math.Abs(origin);
        if (error < 1e-10 * unit)
        {
            return origin + (side * cutoff * error);
        }

        // The finite part of an infinite estimate may lie beyond the limit already.
        bool hasFailed = false, isOutside = escape != 0 && Excess(origin) > 0;
        double stride = (isOutside ? -side : side) * Math.Min(cutoff * error, unit), near = origin, before = -cutoff;
        for (int strides = 0; strides < MostStrides; strides++)
        {
            double far = near + stride, excess = Excess(far);
            if (isOutside ? excess <= 0 : excess >= 0)
            {
                double root = RisingRoot.Find(share => (isOutside ? -1 : 1) * Excess(near + (share * stride)), 0, 1);

                // A jump over the cutoff is an end of the coefficient's range, or else a fit that missed its maximum.
                double limit = near + (root * stride);
                bool isFound = double.IsFinite(root) && !hasFailed && (Math.Abs(Excess(limit)) < Missed || (fits.ContainsValue(null) && problem.Family.MeanFunction.IsBounded));
                return isFound ? limit : throw Lost(far);
            }

            if (!isOutside && Math.Abs(stride) >= Far * unit && excess - before < Level)
            {
                return side * double.PositiveInfinity;
            }

            (near, before, stride, hasFailed) = hasFailed ? (near, before, stride / 4, false) : (far, excess, stride * 2, false);
        }

        throw Lost(near);

        double Excess(double value)
        {
            double excess = (escape == 0 && value == origin ? 0 : RootOfStatistic(value)) - cutoff;
            hasFailed |= double.IsNaN(excess);
            return Math.Abs(excess) < Reached ? 0 : excess;
        }
    }

    /// <summary>It is infinite where no other coefficients keep every mean within its range, and NaN where the fit fails.</summary>
    private double RootOfStatistic(double value)
    {
        if (!fits.TryGetValue(value, out Solution? fit))
        {
            fits[value] = fit = Refit(value);
        }

        return fit is null && problem.Family.MeanFunction.IsBounded ? double.PositiveInfinity
            : fit is null || (fit.Status == FitStatus.Unconverged && !IsFlat(fit)) ? double.NaN
            : Math.Sqrt(full.Loss(full.Mode.Solution, fit) / full.Mode.Dispersion);
    }

    /// <summary>Far out, some means round to their limits. The other coefficients then have no single best value, but the objective has.</summary>
    private bool IsFlat(Solution fit)
    {
        Evaluation at = new Evaluation(problem.Size).Ask(fit.Point, Curvature.Fisher);
        (fit.Separation?.Limit(problem) ?? problem).Objective(full.Execution).Evaluate(at);
        return at.Gradient.Select((slope, j) => problem.Held![j] ? 0 : Math.Abs(slope) * rules.Unit).Sum() < 1e-8 * full.Mode.Dispersion;
    }

    /// <summary>Climbs from the nearest fit so far, and also starts afresh if that fails or a second maximum may exist.</summary>
    private Solution? Refit(double value)
    {
        Solution? near = fits.Values.Where(fit => fit is { Status: FitStatus.Converged } && Math.Abs(fit.Point[pivot] - value) < Math.Abs(best[pivot] - value))
            .MinBy(fit => Math.Abs(fit!.Point[pivot] - value));
        double[] start = [.. near?.Point ?? best];
        Vectors.AddScaled(start, value - start[pivot], trend);
        start[pivot] = value;
        Solution? warm = new Climb(problem, rules, full.Execution).From(Boundary.MoveInside(problem, start, full.Execution), near?.Information);
        bool isSettled = problem.Family.IsConcave && warm is { Status: not FitStatus.Unconverged };
        return isSettled || problem.Family.IsMultinomial ? warm : Solver.Better(warm, Afresh(value));
    }

    private Solution? Afresh(double value)
    {
        try
        {
            Solution solution = Solver.Solve(Restriction.Shifted(problem, Entry.ToDense([new(pivot, value)], problem.Size), full.Execution), full.Execution);
            solution.Point[pivot] = value;
            return solution;
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    private ConvergenceException Lost(double value) => new(FormattableString.Invariant(
        $"The profile of {Quoted.Text(name)} could not be followed to {scale * value:G6}, where the fit does not converge. Leave it out of Coefficients, or use Prior.Normal."));
}
