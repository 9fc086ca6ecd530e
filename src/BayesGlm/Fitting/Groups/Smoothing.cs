using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The smoothing that the search over the spreads has chosen. Given it, the smooths are an ordinary normal prior, and
/// all else goes as it does under one.
/// </summary>
internal sealed class Smoothing(GroupedMode mode)
{
    /// <summary>The precision of each working coefficient.</summary>
    public double[] Precisions { get; } = mode.Unweighted.Penalties.Precisions(mode.Summit.Point);

    /// <summary>
    /// A plain mode in columns where each bending coefficient stands alone. In a climb's own, one that depends on the
    /// others is made of them all, and a vast precision would swamp them.
    /// </summary>
    public static Mode InSuitableColumns(Mode plain, Execution execution)
    {
        (Solution solution, DesignMatrix x) = (plain.Solution, plain.Likelihood.Sample.Data.Design);
        if (Penalties.Suit(plain.Likelihood.Model.Encoding.Smooths, solution.Posterior.Basis))
        {
            return plain;
        }

        plain.Require(new(), "Merge rare levels, or use Prior.WeaklyInformative.");
        Likelihood likelihood = plain.Likelihood;
        WorkingDesign design = likelihood.Model.Encoding.Layout.Standardise(x).Without(plain.Identification.Aliased);
        design = plain.IsOnMergedRows ? likelihood.Distinct(execution).Likelihood.DesignIn(design.Basis) : design;
        if (plain.Family.HasParts)
        {
            return plain.InColumns(solution.Posterior.Rows.In(design, rows => rows.In(design, likelihood)), execution);
        }

        LogPosterior posterior = solution.Posterior.WithDesign(design);
        double[] point = design.Basis.FromUser(solution.UserPoint());
        return plain with { Solution = solution with { Posterior = posterior, Point = point, Information = null } };
    }

    /// <summary>The user's prior with the smooths' at this smoothing.</summary>
    public Prior Beside(Prior? stated) => Prior.BesideSmooths(stated).Changed(Held);

    /// <summary>The mode of a model without groups, at this smoothing.</summary>
    public Mode PlainMode(int maxIterations, Execution execution)
    {
        Mode plain = mode.Settled;
        ResolvedPrior prior = Held(plain.Prior!);
        LogPosterior posterior =
            plain.Posterior with { Family = mode.Family, Prior = prior.Terms, Dispersion = mode.Dispersion };
        StoppingRule stop = posterior.SuitableStop(execution, maxIterations);
        Solution solution = posterior.Family.HasParts
            ? AtSummit(posterior, execution)
            : new LocalSearch(posterior, stop, execution) { KeepsColumns = true }
                .From(mode.Coefficients, known: plain.Solution.Separation, expectsEnd: true)
                ?? Solver.Solve(posterior, execution, maxIterations);
        solution = solution with
        {
            Iterations = mode.Summit.Iterations,
            Status = mode.IsMaximum ? solution.Status : FitStatus.Unconverged,
        };

        Likelihood likelihood = plain.Likelihood;
        var found = new Mode(likelihood, prior, plain.Identification, solution, plain.DataRank);
        found = found.WithOwnMisfit(execution);
        solution = found.Solution;
        double freedom = Math.Max(likelihood.ObservationCount - EffectiveRank(solution), 0);
        double misfit =
            likelihood.Model.Dispersion.Kind == DispersionKind.Deviance ? solution.Deviance : solution.Pearson;
        bool isByMisfit = likelihood.Model.Dispersion.IsEstimated && prior.Spreads.ProperResidual is null;
        return found with { Balance = new(freedom, isByMisfit ? misfit / freedom : mode.Dispersion) };
    }

    /// <summary>
    /// The parts were climbed with the smoothing, so they stay as they are, and keep that climb's errors.
    /// </summary>
    private Solution AtSummit(LogPosterior posterior, Execution execution)
    {
        Solution settled = mode.Settled.Solution;
        posterior = posterior with { Held = settled.Posterior.Held };
        Evaluation at = posterior.Objective(execution).At(settled.Point, wantsMisfit: true);
        var information = new Cholesky(posterior.Size, execution);
        bool isKnown = information.TryFactor(mode.Covariance, 0, posterior.Held)
            && information.TryFactor(information.Inverse(), 0, posterior.Held);
        return settled with
        {
            Posterior = posterior,
            Status = isKnown ? settled.Status : FitStatus.Unconverged,
            Value = at.Value,
            Deviance = at.Deviance,
            Pearson = at.Pearson,
            Information = isKnown ? information : null,
        };
    }

    private double EffectiveRank(Solution solution)
    {
        double[]? variances = solution.Information?.InverseDiagonal();
        return solution.Point.Length - (variances is null ? 0 : mode.Dispersion * Vectors.Dot(Precisions, variances));
    }

    private ResolvedPrior Held(ResolvedPrior prior)
    {
        Entry[][] madeOf = mode.Unweighted.Population.Basis.Vectors;
        PenaltyRow RowOf(int j)
        {
            Entry own = madeOf[j].MaxBy(entry => entry.Index);
            return PenaltyRow.Of(own.Index, 0, Math.Abs(own.Value) / Math.Sqrt(Precisions[j]));
        }

        var penalty = new NormalTerm(Array.ConvertAll(mode.Unweighted.Penalties.Covered, RowOf), isStated: false);
        return prior with { Terms = prior.Terms.WithoutSmooths.With(penalty) };
    }
}
