using BayesGlm.Design;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;
using BayesGlm.Rank;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds a model's mode. A negative binomial size, and a dispersion that weighs the data against a prior on the coefficients, are
/// each the value that the data alone give at the mode which that value itself leads to.
/// </summary>
internal sealed class ModeFinder
{
    /// <summary>An equation in logs that holds this well is solved; going on would only chase the rounding in each fit.</summary>
    private const double Solved = 1e-12;

    /// <summary>Stands for a dispersion of 0: data that fit exactly leave the prior no say.</summary>
    private const double LeastDispersion = 1e-300;

    /// <summary>A search that ends below this dispersion was on its way to 0.</summary>
    private const double Vanished = 1e-30;

    private const int MostHills = 3;

    private readonly Likelihood likelihood;
    private readonly Prior? prior;
    private readonly int maxIterations;
    private readonly Execution execution;
    private readonly WorkingDesign reduced;
    private readonly bool[] dependent;
    private readonly int rank;
    private Identification? identification;
    private Solution? last;

    private ModeFinder(Likelihood likelihood, Prior? prior, int maxIterations, Execution execution)
    {
        (this.likelihood, this.prior, this.maxIterations, this.execution) = (likelihood, prior, maxIterations, execution);
        (reduced, dependent) = Orthogonaliser.Reduce(likelihood.Data.Design, execution);
        rank = dependent.Count(isDependent => !isDependent) * likelihood.Model.Family.Predictors;
    }

    /// <summary>The mode, of whatever kind: see <see cref="Mode.Require"/>. A family whose size is known already keeps it.</summary>
    public static Mode Find(Likelihood likelihood, Prior? prior, Execution execution, int maxIterations = FitOptions.DefaultIterations)
    {
        if (maxIterations < 1)
        {
            throw GlmException.Of($"MaxIterations must be at least 1, but it is {maxIterations}.");
        }

        execution.Cancellation.ThrowIfCancellationRequested();
        var finder = new ModeFinder(likelihood, prior, maxIterations, execution);
        Family family = likelihood.Model.Family;
        if (likelihood.Model.Dispersion.IsEstimated && likelihood.ObservationCount * family.Predictors <= finder.rank)
        {
            throw GlmException.Of(
                $"There are too few observations: {likelihood.ObservationCount} leave nothing to estimate the dispersion from, with {finder.dependent.Length} columns in the model. Add rows, drop terms, or fix the dispersion.");
        }

        return family is { EstimatesSize: true, Size: null } ? finder.FindWithSize(family) : finder.FindAt(family);
    }

    private static double Snapped(double miss) => Math.Abs(miss) < Solved ? 0 : miss;

    /// <summary>How far the dispersion at which a mode was found exceeds the one that it gives, in logs.</summary>
    private static double DispersionExcess(Mode mode) => Snapped(Math.Log(mode.Problem.Dispersion) - Math.Log(Math.Max(mode.Dispersion, LeastDispersion)));

    private Mode FindWithSize(Family family)
    {
        var score = new SizeScore(likelihood.Data.Responses);
        Mode AtLogAlpha(double logAlpha) => FindAt(family.WithEstimatedSize(Math.Exp(-logAlpha)));
        double Shortfall(Mode mode) => Snapped(-score.Balance(1 / mode.Family.Size!.Value, Means(mode)));

        // The likelihood can dip after α = 0 and then rise higher, when the Poisson means have bent towards a few large counts.
        Mode poisson = AtLogAlpha(double.NegativeInfinity);
        double guess = score.MomentEstimate(Means(poisson));
        bool risesAtOnce = guess > 0;
        if (poisson.Solution.Status == FitStatus.Unconverged || !(risesAtOnce || (prior is null && Shortfall(AtLogAlpha(0)) < 0)))
        {
            return poisson;
        }

        if (Vectors.Largest(likelihood.Data.Responses.Totals[0]) == 0)
        {
            throw new ConvergenceException("Every count is 0, so the size of the negative binomial family cannot be estimated. Give a size.");
        }

        Mode mode = AtRoot(AtLogAlpha, Shortfall, risesAtOnce ? Math.Log(Math.Min(guess, 1)) : 0, 0.5)
            ?? throw new ConvergenceException("The size of the negative binomial family could not be estimated from these counts. Give a size.");
        return risesAtOnce || LogLikelihoods.OfCounts(mode) > LogLikelihoods.OfCounts(poisson) ? mode : poisson;
    }

    private double[] Means(Mode mode)
    {
        double[] means = mode.Solution.Problem.Predictors(mode.Solution.Point, execution);
        mode.Family.MeanFunction.ToMeans(means);
        return means;
    }

    private Mode FindAt(Family family)
    {
        ResolvedPrior? resolved = prior?.Resolve(new(likelihood, family, dependent));
        identification ??= Identification.Of(likelihood.Data.Design, reduced, dependent, family.Predictors, resolved, execution);
        Dispersion dispersion = likelihood.Model.Dispersion;
        if (resolved is not { IsDensity: true } || !dispersion.IsEstimated)
        {
            return FindAt(family, resolved, dispersion.IsEstimated ? 1 : dispersion.Value);
        }

        // Separated data may fit exactly at their limit, and then have no dispersion of their own.
        Solution plain = Solver.Solve(new(reduced.Without(dependent), family, likelihood.Data.Responses, likelihood.Data.Offset), execution);
        double own = plain.Separation is null ? new Mode(likelihood, null, identification, plain, rank).Dispersion : 1;
        Mode AtLogDispersion(double log) => FindAt(family, resolved, Math.Exp(log));
        Mode atOwn = FindAt(family, resolved, Math.Max(own, LeastDispersion));

        // The misfit that a belief causes would raise the dispersion, and with it the belief's own weight.
        if (resolved.HoldsBeliefs && plain.Separation is null)
        {
            return atOwn with { OwnDispersion = own };
        }

        Mode? nearest = AtRoot(AtLogDispersion, DispersionExcess, Math.Log(atOwn.Problem.Dispersion), 0.05);
        if (plain is { Separation: not null, Pearson: 0 } && nearest is null or { Solution.Status: FitStatus.Unconverged } or { Dispersion: < Vanished })
        {
            throw new ConvergenceException(
                "The data are separated and can be fitted exactly, so the estimated dispersion runs to 0 and leaves the prior no say. Fix the dispersion, or use a family that does.");
        }

        if (nearest is null)
        {
            throw new ConvergenceException("The dispersion could not be estimated, because the prior and the data conflict. Fix the dispersion or widen the prior.");
        }

        Mode[] modes = [nearest, .. FurtherRoots(nearest, AtLogDispersion)];
        Mode[] ranked = modes.Length == 1 ? modes : [.. modes.OrderByDescending(mode => mode.JointHeight())];
        return ranked[0] with { AtOtherDispersion = ranked.ElementAtOrDefault(1), AtOwnDispersion = plain.Separation is null ? atOwn.Solution : null };
    }

    /// <summary>Where a normal prior and the data conflict, a far larger dispersion, under which the prior prevails, can account for itself too.</summary>
    private IEnumerable<Mode> FurtherRoots(Mode nearest, Func<double, Mode> atLogDispersion)
    {
        const double Step = 0.4;
        (Mode mode, double excess) = (nearest, 0);
        while (mode.Solution.IsMaximum && (excess < 0 || mode.CanGainFromLargerDispersion(mode.PriorMisfit())))
        {
            double log = Math.Log(mode.Problem.Dispersion) + Step, before = excess;
            mode = atLogDispersion(log);
            excess = DispersionExcess(mode);
            if (before < 0 && excess >= 0 && AtRoot(atLogDispersion, DispersionExcess, log, Step) is { } root)
            {
                yield return root;
            }
        }
    }

    /// <summary>
    /// The mode at which a rising equation in one parameter holds; null if there is none. The fits on the way keep to one hill,
    /// so the last is searched for a higher one, and the equation is then solved again on that.
    /// </summary>
    private Mode? AtRoot(Func<double, Mode> modeAt, Func<Mode, double> miss, double start, double step)
    {
        GlmException? refusal = null;
        for (int hill = 1; ; hill++)
        {
            double root = RisingRoot.Find(MissWhereAllowed, start, step);
            if (double.IsNaN(root))
            {
                return refusal is null ? null : throw refusal;
            }

            Mode mode = modeAt(root);
            (last, start) = (Solver.SearchFrom(mode.Problem, mode.Solution, execution, maxIterations), root);
            if (last.Point == mode.Solution.Point || hill == MostHills)
            {
                return mode with { Solution = last };
            }
        }

        // The search may overshoot to where the prior takes away all of a pattern's weight.
        double MissWhereAllowed(double value)
        {
            try
            {
                return miss(modeAt(value));
            }
            catch (GlmException fault) when (prior is not null && value > start)
            {
                refusal ??= fault;
                return double.NaN;
            }
        }
    }

    private Mode FindAt(Family family, ResolvedPrior? resolved, double dispersion)
    {
        resolved?.WeightLimit?.Require(dispersion);
        WorkingDesign design = identification!.Design;
        var problem = new Problem(design, family, resolved?.AddTo(likelihood.Data.Responses, dispersion) ?? likelihood.Data.Responses, Mode.OffsetOf(likelihood, design))
        {
            Data = likelihood.Data.Responses,
            PenaltyRows = resolved?.Penalty ?? [],
            IsJeffreys = resolved?.IsJeffreys == true,
            Dispersion = dispersion,
            Held = identification.Held,
        };
        last = Solver.Solve(problem, execution, maxIterations, last);
        return new(likelihood, resolved, identification, last, rank);
    }
}
