using BayesGlm.Design;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds a model's mode. A negative binomial size, and a dispersion that weighs the data against a prior, are each the value
/// that the data alone give at the mode which that value itself leads to.
/// </summary>
internal sealed class ModeFinder
{
    /// <summary>An equation in logs that holds this well is solved; going on would only chase the rounding in each fit.</summary>
    private const double Solved = 1e-12;

    private readonly Likelihood likelihood;
    private readonly Prior? prior;
    private readonly int maxIterations;
    private readonly Execution execution;
    private readonly WorkingDesign reduced;
    private readonly bool[] dependent;
    private readonly int rank;
    private Identification? identification;
    private Mode? last;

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

    private Mode FindWithSize(Family family)
    {
        var score = new SizeScore(likelihood.Data.Responses);
        Mode poisson = FindAt(family.WithEstimatedSize(double.PositiveInfinity));
        double Shortfall(double logAlpha) => Snapped(-score.Balance(Math.Exp(logAlpha), Means(FindAt(family.WithEstimatedSize(Math.Exp(-logAlpha))))));

        // The likelihood can dip after α = 0 and then rise higher, when the Poisson means have bent towards a few large counts.
        double guess = score.MomentEstimate(Means(poisson));
        bool risesAtOnce = guess > 0;
        if (poisson.Solution.Status == FitStatus.Unconverged || !(risesAtOnce || (prior is null && Shortfall(0) < 0)))
        {
            return poisson;
        }

        if (Vectors.Largest(likelihood.Data.Responses.Totals[0]) == 0)
        {
            throw new ConvergenceException("Every count is 0, so the size of the negative binomial family cannot be estimated. Give a size.");
        }

        double start = risesAtOnce ? Math.Log(Math.Min(guess, 1)) : 0;
        GlmException? refusal = null;
        double root = RisingRoot.Find(ShortfallWhereAllowed, start, 0.5);
        if (double.IsNaN(root))
        {
            throw refusal ?? new ConvergenceException("The size of the negative binomial family could not be estimated from these counts. Give a size.");
        }

        Mode mode = FindAt(family.WithEstimatedSize(Math.Exp(-root)));
        return risesAtOnce || LogLikelihoods.OfCounts(mode) > LogLikelihoods.OfCounts(poisson) ? mode : poisson;

        // The search may overshoot to a size so small that the prior takes away all of a pattern's weight.
        double ShortfallWhereAllowed(double logAlpha)
        {
            try
            {
                return Shortfall(logAlpha);
            }
            catch (GlmException fault) when (prior is not null && logAlpha > start)
            {
                refusal ??= fault;
                return double.NaN;
            }
        }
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

        // Of several such values this finds the one nearest the data's own. Data that fit exactly leave the prior no say.
        Solution plain = Solver.Solve(new(reduced.Without(dependent), family, likelihood.Data.Responses, likelihood.Data.Offset), execution);
        double own = Math.Max(new Mode(likelihood, null, identification, plain, rank).Dispersion, 1e-300);
        double root = RisingRoot.Find(log => Snapped(log - Math.Log(Math.Max(FindAt(family, resolved, Math.Exp(log)).Dispersion, 1e-300))), plain.Separation is null ? Math.Log(own) : 0, 0.05);
        return double.IsFinite(root)
            ? FindAt(family, resolved, Math.Exp(root))
            : throw new ConvergenceException("The dispersion could not be estimated, because the prior and the data conflict. Fix the dispersion or widen the prior.");
    }

    private Mode FindAt(Family family, ResolvedPrior? resolved, double dispersion)
    {
        (RowTotals totals, WorkingDesign design) = (likelihood.Data.Responses, identification!.Design);
        totals = resolved?.Counted is { } counted ? totals.Plus(counted) : totals;
        totals = resolved?.Density is { } density ? totals.Plus(density, dispersion) : totals;
        var problem = new Problem(design, family, totals, Mode.OffsetOf(likelihood, design))
        {
            Data = likelihood.Data.Responses,
            PenaltyRows = resolved?.Penalty ?? [],
            IsJeffreys = resolved?.IsJeffreys == true,
            Dispersion = dispersion,
            Held = identification.Held,
        };
        return last = new(likelihood, resolved, identification, Solver.Solve(problem, execution, maxIterations, last?.Solution), rank);
    }
}
