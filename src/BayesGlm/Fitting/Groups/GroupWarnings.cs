using BayesGlm.Formulas;

namespace BayesGlm.Fitting.Groups;

/// <summary>Ways in which the maximum of a model with group effects may mislead. A singular one does not.</summary>
internal static class GroupWarnings
{
    /// <summary>A parameter takes part in a level direction if it has this share of the greatest move.</summary>
    private const double Involved = 0.01;

    private const double MostInflation = 1e12;

    /// <summary>A sandwich from fewer units than this is rough.</summary>
    private const int FewUnits = 15;

    public static IEnumerable<string> Of(GroupedMode mode, SurveyDesign? design)
    {
        string?[] warnings =
            [OfPole(mode), OfLevelDirections(mode), OfPureGroups(mode), OfRounding(mode), OfDesign(design)];
        return warnings.OfType<string>();
    }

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
            moving.UnionWith(Enumerable.Range(0, moves.Length).Where(j => moves[j] > Involved * moves.Max()));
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
        if (posterior.PlainDispersion is not null && moving.SetEquals([posterior.Coefficients]))
        {
            return "The dispersion is as good as 0: the effects account for all the variation, "
                + "and any smaller value fits as well. Drop a term or add rows.";
        }

        return moving.Count == 0
            ? null
            : $"The data do not determine {string.Join(" and ", parts.OfType<string>())}: "
                + "other values fit as well as these. "
                + "Look for terms that make the same groups, or for a group term that is also a predictor.";
    }

    /// <summary>Where no group has both outcomes, the exact likelihood keeps rising with the spread.</summary>
    private static string? OfPureGroups(GroupedMode mode)
    {
        if (mode.Likelihood.Data.Responses.Totals is not [double[] successes, double[] failures])
        {
            return null;
        }

        Likelihood likelihood = mode.Likelihood;
        foreach ((GroupEncoding group, GroupFactor factor) in likelihood.Model.Groups.Zip(likelihood.Data.Groups))
        {
            double[] some = new double[factor.LevelCount], others = new double[factor.LevelCount];
            CellKernels.Scatter(factor.Levels, successes, some);
            CellKernels.Scatter(factor.Levels, failures, others);
            if (Vectors.Dot(some, others) == 0)
            {
                return $"No level of {Quoted.Text(group.Name)} has both successes and failures, "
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
