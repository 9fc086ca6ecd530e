using BayesGlm.Fitting.Search;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds the mode of a family whose size is known. Only under a prior density does the mode depend on the dispersion,
/// and an estimated one must then account for itself.
/// </summary>
internal static class DispersionSearch
{
    /// <summary>Stands for a dispersion of 0: data that fit exactly leave the prior no say.</summary>
    private const double LeastDispersion = 1e-300;

    /// <summary>A search that ends below this dispersion was on its way to 0.</summary>
    private const double Vanished = 1e-30;

    public static Mode Find(ConditionalModes modes, Family family)
    {
        ResolvedPrior? prior = modes.Resolve(family);
        Dispersion dispersion = modes.Likelihood.Model.Dispersion;
        return prior is { IsDensity: true } && dispersion.IsEstimated
            ? Search(modes, family, prior)
            : modes.At(family, prior, dispersion.IsEstimated ? 1 : dispersion.Value);
    }

    private static Mode Search(ConditionalModes modes, Family family, ResolvedPrior prior)
    {
        // Separated data may fit exactly at their limit, and then have no dispersion of their own.
        Solution plain = modes.WithoutPrior(family);
        bool hasOwn = plain.Separation is null && modes.HasSpareRows;
        Spread? spread = prior.Spreads.ProperResidual;
        double own = hasOwn
            ? Mode.DispersionAt(plain, modes.Likelihood, modes.DataRank)
            : Math.Pow(spread?.Scale ?? 1, 2);
        Mode atOwn = modes.At(family, prior, Math.Max(own, LeastDispersion));

        // The misfit that a belief causes would raise the dispersion, and with it the belief's own weight. And
        // data that fit exactly with rows to spare rule out any dispersion above 0, whatever its prior.
        if (hasOwn && (spread is null ? prior.PseudoData is { HoldsBeliefs: true } : own == 0))
        {
            return atOwn with { OwnDispersion = own };
        }

        Mode AtLogDispersion(double log) => modes.At(family, prior, Math.Exp(log));
        Mode? nearest = modes.AtRoot(AtLogDispersion, Excess, LogDispersionOf(atOwn), step: 0.05);
        bool fitsExactly = spread is null && !hasOwn && plain.Pearson == 0;
        if (fitsExactly && nearest is null or { Solution.Status: FitStatus.Unconverged } or { Dispersion: < Vanished })
        {
            throw new ConvergenceException(
                "The data are separated and can be fitted exactly,",
                "so the estimated dispersion runs to 0 and leaves the prior no say.",
                "Fix the dispersion, or use a family that does.");
        }

        if (nearest is null)
        {
            throw new ConvergenceException(
                "The dispersion could not be estimated, because the prior and the data conflict.",
                "Fix the dispersion or widen the prior.");
        }

        // A smoothing that is still to be chosen can conflict with another prior at every dispersion.
        bool isProvisional = prior.Terms.Each.Any(term => term.Smooth is not null);
        IEnumerable<Mode> further = isProvisional ? [] : FurtherRoots(modes, nearest, AtLogDispersion);
        Mode[] ranked = [.. further.Prepend(nearest).OrderByDescending(mode => mode.JointHeight())];
        return ranked[0] with
        {
            AtOtherDispersion = ranked.ElementAtOrDefault(1),
            AtOwnDispersion = hasOwn ? atOwn.Solution : null,
        };
    }

    /// <summary>
    /// Where a normal prior and the data conflict, a far larger dispersion, under which the prior prevails, can account
    /// for itself too.
    /// </summary>
    private static IEnumerable<Mode> FurtherRoots(
        ConditionalModes modes, Mode nearest, Func<double, Mode> atLogDispersion)
    {
        const double Step = 0.4;
        Mode mode = nearest;
        double excess = 0;
        while (mode.Solution.IsMaximum && (excess < 0 || CanGainFromLargerDispersion(mode)))
        {
            double log = LogDispersionOf(mode) + Step, before = excess;
            mode = atLogDispersion(log);
            excess = Excess(mode);
            if (before < 0 && excess >= 0 && modes.AtRoot(atLogDispersion, Excess, log, Step) is { } root)
            {
                yield return root;
            }
        }
    }

    /// <summary>
    /// In a linear model the prior must have 27/16 to gain for each residual degree of freedom. The bound leaves room
    /// for others.
    /// </summary>
    private static bool CanGainFromLargerDispersion(Mode mode) =>
        2 * mode.Solution.Posterior.PriorMisfit(mode.Solution.Point) > mode.ResidualDegreesOfFreedom;

    private static double LogDispersionOf(Mode mode) => Math.Log(mode.Solution.Posterior.Dispersion);

    /// <summary>How far the dispersion at which a mode was found exceeds the one that it gives, in logs.</summary>
    private static double Excess(Mode mode) =>
        ConditionalModes.Snapped(LogDispersionOf(mode) - Math.Log(Math.Max(mode.Dispersion, LeastDispersion)));
}
