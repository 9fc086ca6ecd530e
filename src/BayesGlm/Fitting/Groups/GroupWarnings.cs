using BayesGlm.Fitting.Search;
using BayesGlm.Formulas;

namespace BayesGlm.Fitting.Groups;

/// <summary>Ways in which the maximum of a model with group effects may mislead. A singular one does not.</summary>
internal static class GroupWarnings
{
    /// <summary>Why Laplace's approximation fails in a mixture, and the remedy.</summary>
    public const string TwoWays = "Some group's rows can be explained in two ways, as by inflation or by a low mean, "
        + "so its effect is far from normal. " + LaplaceCheck.Remedy;

    /// <summary>A parameter takes part in a level direction if it has this share of the greatest move.</summary>
    private const double Involved = 0.01;

    /// <summary>The chance of a false alarm of conflict, when the coefficients really come from the prior.</summary>
    private const double Rare = 0.002;

    private const int StepsOfTest = 40;

    private const double MostInflation = 1e12;

    /// <summary>A sandwich from fewer units than this is rough.</summary>
    private const int FewUnits = 15;

    public static IEnumerable<string> Of(GroupedMode mode, SurveyDesign? design, Execution execution)
    {
        string?[] warnings =
        [
            ModeWarnings.OfLimit(mode.Settled),
            ModeWarnings.OfSpikes(mode.Settled),
            OfPole(mode),
            OfLevelDirections(mode),
            OfPureGroups(mode) ?? OfWidening(mode) ?? LaplaceCheck.Warning(mode, execution),
            OfRounding(mode),
            OfSecondMaximum(mode),
            OfConflict(mode, execution),
            OfDesign(design),
        ];
        return warnings.OfType<string>();
    }

    /// <summary>Those of the climb over a family's parts, in a model that has smooths and no groups.</summary>
    public static IEnumerable<string> OfParts(GroupedMode mode) => mode.Unweighted.HasParts
        ? new[] { OfPole(mode), OfLevelDirections(mode), OfSecondMaximum(mode) }.OfType<string>()
        : [];

    public static string? OfSecondMaximum(GroupedMode mode)
    {
        if (mode.Unweighted.HasParts && mode.Settled is { Solution.IsOvertopped: true } overtopped)
        {
            return mode.Summit.Overtopper!.IsBeforeFold
                ? $"This is a local maximum: Laplace's approximation rises higher, and then fails. {TwoWays}"
                : ModeWarnings.OfSecondMaximum(overtopped);
        }

        if (mode.Rival is not { } rival || !(mode.Summit.Value - rival.Value < ModeWarnings.NegligibleFall))
        {
            return null;
        }

        Parameters parameters = mode.Unweighted.Population.Parameters;
        double[] here = parameters.ToUser(mode.Coefficients);
        double[] there = parameters.ToUser(rival.Effects.Point.AsSpan(0, mode.Unweighted.Coefficients));
        return ModeWarnings.OfSecondMaximum(mode.Plain, here, there, mode.Summit.Value - rival.Value);
    }

    /// <summary>Where a prior's scales are unknown, a mode is that of a stand-in, which the data may reject.</summary>
    public static string? OfConflict(GroupedMode mode, Execution execution) =>
        (mode.Plain.Prior?.Terms.WithoutSmooths.Mixtures is [_, ..] ? null : OfRejectedMode(mode, execution))
        ?? OfConflictAtMode(mode);

    /// <summary>
    /// A conflict widens the spread of the groups, which hides it from any test at the mode. So the data's own
    /// likelihood is climbed, with the coefficients held and then free.
    /// </summary>
    private static string? OfRejectedMode(GroupedMode mode, Execution execution)
    {
        if (!mode.IsMaximum || mode.Plain.Prior is not { IsInformative: true } || mode.Likelihood.Stages is not null)
        {
            return null;
        }

        GroupedPosterior stated = mode.Unweighted.Weighted(mode.Likelihood);
        GroupedPosterior data = stated.WithoutPriors() with { IsRestricted = false };
        var search = new SpreadSearch(data, StepsOfTest, execution);
        search.Laplace.Effects.Anchor = mode.Summit.Effects;
        double[] start = [.. mode.Coefficients, .. mode.Summit.Point[data.Coefficients..]];
        bool[] Holding(Func<int, bool> isHeld) =>
            [.. mode.Summit.Held.Select((asFound, j) => j < data.Coefficients ? isHeld(j) : asFound)];
        Summit? held = search.From(start, Holding(_ => true)), free = search.From(start, Holding(data.IsHeld));
        double statistic = 2 * (free?.Value - held?.Value) ?? 0;
        return statistic > 0 && free is { IsPole: false } && Tails.ChiSquareUpper(statistic, mode.Plain.DataRank) < Rare
            ? Invariant($"The prior and the data conflict: the data reject the mode by {Math.Sqrt(statistic):G3} ")
                + "standard errors, and the spread of the groups may have grown to make up for it. "
                + "A prior is never rescaled: check it against the units and coding of the columns."
            : null;
    }

    /// <summary>The test of a model without groups. A coefficient may rest on no more than the fewest levels.</summary>
    private static string? OfConflictAtMode(GroupedMode mode)
    {
        Solution plain = mode.Plain.Solution;
        if (!mode.IsMaximum || plain.Status != FitStatus.Converged || mode.Plain.Prior is not { IsInformative: true })
        {
            return null;
        }

        double freedom = mode.Likelihood.Sample.Data.Groups
            .Select(factor => factor.LevelCount - 1.0)
            .Append(mode.Plain.TestDegreesOfFreedom)
            .Min();
        Solution atMode = plain with { Point = mode.Coefficients };
        return PriorConflict.WithSquares(mode.Plain, atMode, mode.Covariance, freedom);
    }

    private static string? OfWidening(GroupedMode mode) =>
        mode.Unweighted.HasParts && mode.Widening > SpreadSearch.SoundWidening
            ? $"Laplace's approximation is poor here. {TwoWays}"
            : null;

    private static string? OfPole(GroupedMode mode) => mode.Summit.IsBesidePole
        ? "This is a local maximum. There are enough effects to fit every row exactly, "
            + "and then the likelihood rises without end as the dispersion falls to 0. Drop a term or add rows."
        : null;

    private static string? OfRounding(GroupedMode mode) => mode.Inflation > MostInflation
        ? "The groups differ so much more than the rows within them that rounding may show in the estimates, "
            + "and in the third digit of their errors or before. Model the groups' means and the deviations apart."
        : null;

    private static string? OfLevelDirections(GroupedMode mode)
    {
        (GroupedPosterior posterior, double[] point) = (mode.Unweighted, mode.Summit.Point);
        double[] units = posterior.Units;
        HashSet<int> moving = [];
        foreach (double[] direction in mode.LevelDirections)
        {
            double[] moves = [.. direction.Select((move, j) => Math.Abs(move) / (units[j] + Math.Abs(point[j])))];
            moving.UnionWith(
                Enumerable.Range(0, posterior.Penalties.Start).Where(j => moves[j] > Involved * moves.Max()));
        }

        string[] factors = [.. posterior.Blocks
            .Where(block => moving.Any(j => j >= block.Start && j < block.End))
            .Select(block => mode.Likelihood.Model.Groups[block.Factor].Name)
            .Distinct()];
        string?[] parts =
        [
            factors is [] ? null : $"the spread of {Quoted.List(factors)}",
            posterior.HasScalar && moving.Contains(posterior.Coefficients)
                ? posterior.EstimatesSize ? "the size" : "the dispersion"
                : null,
            moving.Any(j => j < posterior.Coefficients) ? "some coefficients" : null,
        ];
        int[] ofDispersion = posterior.PlainDispersion is not null
            ? [posterior.Coefficients]
            : [.. posterior.Parts().Where(each => each.Part.DispersionPower != 0)
                .SelectMany(each => Enumerable.Range(each.Block.Start, each.Block.Length))];
        if (moving.Count > 0 && moving.IsSubsetOf(ofDispersion))
        {
            string where = ofDispersion.Length > 1 ? " in some rows" : "";
            return $"The dispersion is as good as 0{where}: the effects account for all the variation, "
                + "and any smaller value fits as well. Drop a term or add rows.";
        }

        return moving.Count == 0
            ? null
            : $"The data do not determine {string.Join(" and ", parts.OfType<string>())}: "
                + "other values fit as well as these. "
                + "Look for terms that make the same groups, or for a group term that is also a predictor.";
    }

    /// <summary>Where no group has two outcomes, the exact likelihood keeps rising with the spread.</summary>
    private static string? OfPureGroups(GroupedMode mode)
    {
        Likelihood likelihood = mode.Likelihood.Sample;
        if (likelihood.Data.Responses.Totals is not [_, _, ..] outcomes)
        {
            return null;
        }

        foreach ((GroupEncoding group, GroupFactor factor) in likelihood.Model.Groups.Zip(likelihood.Data.Groups))
        {
            double[][] sums = Array.ConvertAll(outcomes, _ => new double[factor.LevelCount]);
            foreach ((double[] totals, double[] byLevel) in outcomes.Zip(sums))
            {
                CellKernels.Scatter(factor.Levels, totals, byLevel);
            }

            if (Enumerable.Range(0, factor.LevelCount).All(level => sums.Count(byLevel => byLevel[level] > 0) < 2))
            {
                string both = mode.Unweighted.HasParts ? "rows in two categories" : "both successes and failures";
                return $"No level of {Quoted.Text(group.Name)} has {both}, "
                    + "so the data set no upper limit on its spread. "
                    + "That estimate and the coefficients come from the approximation, not the data. "
                    + "Drop the term, and keep one row for each level.";
            }
        }

        return null;
    }

    private static string? OfDesign(SurveyDesign? design) => design?.Units.Sum() < FewUnits
        ? $"The design-based standard errors rest on only {design}, so they are rough and likely to be too small."
        : null;
}
