namespace BayesGlm.Draws;

/// <summary>The printed summary of a posterior, and the warnings that its draws call for.</summary>
internal static class PosteriorSummary
{
    // The limits that Vehtari and others (2021) recommend.
    private const double HighestRHat = 1.01;
    private const double LeastSampleSize = 400;

    public static string Of(Posterior posterior)
    {
        PosteriorState state = posterior.State;
        bool hasChains = state.Chains > 0;
        string[] headings = ["", "Mean", "SD", "2.5%", "Median", "97.5%", "MC error"];
        var table = new TextTable(hasChains ? [.. headings, "Bulk ESS", "Tail ESS", "R-hat"] : headings);
        foreach (Marginal marginal in posterior.Marginals)
        {
            string[] cells = IsAliased(marginal)
                ? ["aliased"]
                : [.. Estimates(marginal), .. hasChains ? Diagnostics(marginal) : []];
            table.Add([marginal.Name, .. cells]);
        }

        string draws = state.Chains switch
        {
            0 => "independent draws",
            1 => "draws in 1 chain",
            _ => Invariant($"draws in {state.Chains} chains"),
        };
        string count = Invariant($"{posterior.DrawCount} {draws}, seed {state.Seed}");
        string[] lines = [.. state.Heading.Select(TextTable.Clean), count, "", table.ToString()];
        return string.Join(Environment.NewLine, [.. lines, .. TextTable.Warnings(posterior.Warnings)]);
    }

    public static IEnumerable<string> Warnings(Posterior posterior)
    {
        if (posterior.Divergences > 0)
        {
            yield return Invariant($"{posterior.Divergences} of {posterior.DrawCount} trajectories diverged, ")
                + "so the draws may miss part of the posterior. Raise TargetAcceptance or use a tighter prior.";
        }

        if (NamesWhere(posterior, marginal => !Array.TrueForAll(marginal.Values, double.IsFinite)) is { } notFinite)
        {
            yield return $"Some draws of {notFinite} are not finite, so there is no mean or SD. "
                + "Use quantiles, or a prior that keeps the draws finite.";
        }

        if (posterior.State.Chains == 0)
        {
            yield break;
        }

        if (NamesWhere(posterior, marginal => marginal.RHat > HighestRHat) is { } unmixed)
        {
            yield return Invariant($"R-hat is above {HighestRHat} for {unmixed}: ")
                + "the chains disagree, so do not rely on these draws. Take more.";
        }

        if (NamesWhere(posterior, HasFewEffectiveDraws) is { } few)
        {
            yield return Invariant($"There are fewer than {LeastSampleSize} effective draws of {few}, ")
                + "so means and intervals are imprecise. Take more draws.";
        }
    }

    private static bool HasFewEffectiveDraws(Marginal marginal) =>
        !(Math.Min(marginal.EffectiveSampleSize, marginal.TailEffectiveSampleSize) >= LeastSampleSize);

    private static bool IsAliased(Marginal marginal) => Array.TrueForAll(marginal.Values, double.IsNaN);

    private static IEnumerable<string> Estimates(Marginal of)
    {
        double[] values = [of.Mean, of.StandardDeviation, of.Quantile(0.025), of.Median, of.Quantile(0.975)];
        return [.. values.Select(value => TextTable.Number(value, 4)), TextTable.Number(of.MonteCarloError, 2)];
    }

    private static string[] Diagnostics(Marginal of) =>
    [
        Invariant($"{of.EffectiveSampleSize:F0}"),
        Invariant($"{of.TailEffectiveSampleSize:F0}"),
        Invariant($"{of.RHat:F3}"),
    ];

    private static string? NamesWhere(Posterior posterior, Func<Marginal, bool> isAtFault)
    {
        IEnumerable<Marginal> atFault = posterior.Marginals.Where(each => !IsAliased(each) && isAtFault(each));
        string[] names = [.. atFault.Select(each => each.Name)];
        return names.Length == 0 ? null : Quoted.List(names);
    }
}
