using BayesGlm.Draws;
using BayesGlm.Fitting.Groups;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The Bayesian bootstrap of a model with nested group effects (Aitkin, 2019, section 8). Each draw maximises what
/// <c>Fit</c> maximises by default, in the variances too.
/// </summary>
internal static class MultilevelBootstrap
{
    private const int TrialDraws = 48;

    /// <summary>Two climbs that end this close in height have found the same maximum.</summary>
    private const double SameHeight = 1e-5;

    /// <summary>With fewer units, a spread's 95% interval covers under 92% (docs/bootstrap.md has the study).</summary>
    private const int LeastUnitsForSpreads = 100;

    private const string HeldGroups = "ClusterScheme.Within leaves out all variation between the top-level groups, "
        + "so the intervals concern these groups alone, and are far too narrow for others like them. "
        + "If the groups are a sample, use ClusterScheme.Whole.";

    private const string ShiftedSpreads = "Reweighting within groups adds noise to each group's mean, "
        + "which a draw takes for variation between groups. So the draws of the spreads and of any dispersion "
        + "are biased, as under a curved link are those of the coefficients, most where groups are small. "
        + "Compare them with Fit, or use ClusterScheme.Whole.";

    public static PosteriorState Run(
        Likelihood likelihood,
        Prior? prior,
        BootstrapOptions options,
        int seed,
        ProgressCounter progress,
        Execution execution)
    {
        var weighting = new NestedWeighting(likelihood, options);
        int rank = Narrowness.FindMode(likelihood, prior, execution).DataRank;
        weighting.Top.RequireUnitsFor(rank);
        GroupedMode mode = GroupedModeFinder.Find(likelihood, prior, new(), execution);
        var table = new MultilevelTable(mode, options.Draws);
        var plan = new MultilevelPlan(mode, weighting, seed, execution);
        bool searches = HasSecondMaxima(plan, execution);
        IDrawFitter NewFitter(CancellationToken stop) => new MultilevelFitter(plan, table, searches, stop);
        void FitSome(int first, int count) =>
            DrawLoop.Run(first, count, 1, NewFitter, progress, plan.Threads.AcrossDraws);
        new SharedBootstrap(seed, table.Coefficients, FitSome, progress) { Multilevel = table }.FitAll(options);
        return new()
        {
            Heading = [.. BootstrapHeading.Of(mode.Plain, weighting.ToString(), [.. Remarks(mode, table)])],
            Names = [.. likelihood.Model.CoefficientNames(), .. table.OtherNames],
            Draws = [.. table.Coefficients.Columns, .. table.Others],
            OtherParameters = table.Others.Length,
            Groups = table.Groups,
            Seed = seed,
            Model = likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Plain.Identification.Dependencies,
            Warnings =
            [
                .. likelihood.Warnings(),
                .. GroupWarnings.Of(mode, design: null, execution),
                .. table.Coefficients.Warnings,
                .. Warnings(mode, weighting, table.Coefficients.Columns),
            ],
        };
    }

    /// <summary>
    /// Whether a search beats the single climb in any trial draw. Only on small data does <c>Fit</c> search. The trials
    /// are the same however many draws are asked for, so that a longer run begins with the draws of a shorter one.
    /// </summary>
    private static bool HasSecondMaxima(MultilevelPlan plan, Execution execution)
    {
        bool occur = false;
        Execution within = plan.Threads.WithinDraw(execution.Cancellation);
        plan.Threads.AcrossDraws.ForEach(plan.Fitted.IsSmall ? TrialDraws : 0, (_, draw) =>
        {
            GroupedPosterior drawn = plan.Draw(draw).Posterior;
            double? Height(bool searches) => plan.Refit.Of(drawn, searches, within)?.Value;
            if (!Volatile.Read(ref occur) && Height(searches: true) > Height(searches: false) + SameHeight)
            {
                Volatile.Write(ref occur, true);
            }
        });
        return occur;
    }

    /// <summary>A singular covariance is an answer, so it gets a note and no warning.</summary>
    private static IEnumerable<string> Remarks(GroupedMode mode, MultilevelTable table)
    {
        string method = mode.Unweighted.IsRestricted ? "REML" : "maximum likelihood";
        yield return $"Each draw refits the spreads of the groups, by {method}.";
        foreach ((int factor, int count) in table.Singular.Index().Where(each => each.Item > 0))
        {
            string name = Quoted.Text(mode.Likelihood.Model.Groups[factor].Name);
            yield return Invariant($"In {count} of the draws, {name} has an SD of 0 or a singular covariance.");
        }
    }

    private static IEnumerable<string> Warnings(GroupedMode mode, NestedWeighting weighting, double[][] coefficients)
    {
        if (weighting.Scheme == ClusterScheme.Within)
        {
            return [HeldGroups, ShiftedSpreads];
        }

        // A sandwich knows no more than the draws do, so under a design the model without groups is the yardstick.
        double[]? modelled = mode.Likelihood.Model.IsDesignBased ? null : mode.Covariance;
        return
        [
            .. weighting.Top.Warnings(mode.Plain.DataRank, coefficients),
            .. weighting.Top.Units < LeastUnitsForSpreads ? [NarrowSpreads(weighting.Top)] : Array.Empty<string>(),
            .. Narrowness.Warnings(mode.Plain, coefficients, holdsClustersFixed: false, modelled),
            .. weighting.Scheme == ClusterScheme.TwoStage ? [ShiftedSpreads] : Array.Empty<string>(),
        ];
    }

    private static string NarrowSpreads(Weighting top) =>
        Invariant($"The intervals of the groups' spreads rest on {top.Units} top-level units, so they are too narrow: ")
        + "one of 95% covers about 90% of the time with 50, and 80% with 15. Prefer the intervals of Fit for them.";
}
