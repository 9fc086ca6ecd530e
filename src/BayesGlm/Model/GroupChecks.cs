using BayesGlm.Formulas;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model;

/// <summary>
/// Refuses group effects that the family cannot take, the data cannot identify, or memory cannot hold.
/// </summary>
internal static class GroupChecks
{
    /// <summary>
    /// The most products of an effect with a coefficient or with another of its level: 800 MB a copy.
    /// </summary>
    private const long MostProducts = 100_000_000;

    public static void RequireFamily(ModelSpecification model)
    {
        bool hasSeveralMeans = model.Family.Definition is { HasCategories: true, IsOrdered: false };
        if (hasSeveralMeans)
        {
            model.RequireNoSmooths($"The {model.Family.Name} family", "Use ns(x, df = 4), a spline with no penalty.");
        }

        if (model.Groups is not [] && model.IsDesignBased)
        {
            model.RequireNoSmooths("A survey design with groups", "Use ns(x, df = 4), a spline with no penalty.");
        }

        bool isSuitable = model.HasLikelihood && !hasSeveralMeans;
        if (model.Groups is [GroupEncoding first, ..] && !isSuitable)
        {
            string family = model.Family.Definition.HasLikelihoodAt(1) && !model.HasLikelihood
                ? $"{model.Family.Name} family with a dispersion other than 1"
                : $"{model.Family.Name} family";
            throw GlmException.Of(
                $"The term '{first.Terms[0].Text}' needs a full likelihood with one mean, which the {family} lacks.",
                $"Use the normal, binomial, Poisson, negative binomial, gamma or inverse Gaussian family,",
                $"one with parts or thresholds, or a Tweedie with Dispersion.MaximumLikelihood;",
                $"for overdispersion, add an effect for each row.");
        }
    }

    public static void RequireEstimable(Likelihood likelihood, double? observations = null)
    {
        GroupFactor[] factors = likelihood.Data.Groups;
        foreach ((GroupEncoding group, GroupFactor factor) in likelihood.Model.Groups.Zip(factors))
        {
            RequireDistinctEffects(group, factor);
            foreach ((GroupTerm term, int first, int width) in group.Blocks)
            {
                long effects = (long)factor.LevelCount * width;
                RequireResiduals(likelihood.Model, term, effects, observations ?? likelihood.ObservationCount);
            }

            RequireSlopesWithinGroups(group, factor);
        }

        RequireRoom(likelihood.Model.Groups, factors, likelihood.Data.Design.Columns);
    }

    private static void RequireDistinctEffects(GroupEncoding group, GroupFactor factor)
    {
        if (factor.LevelCount < 2)
        {
            throw GlmException.Of(
                $"In '{group.Terms[0].Text}', {Quoted.Text(group.Name)} has only the level",
                $"{Quoted.Text(group.Levels.Names[0])} in the rows to be fitted, so nothing shows how groups vary.",
                $"Remove the term.");
        }

        if (group.ColumnNames.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw GlmException.Of(
                $"'{group.Terms[^1].Text}' gives {Quoted.Text(group.Name)} the effect {Quoted.Text(repeated)} again.",
                $"Name each effect once; for a slope without an intercept, write (0 + x | {group.Name}).");
        }

        foreach ((GroupTerm term, int first, int width) in group.Blocks)
        {
            if (EffectBasis.Of(factor.Columns[first..(first + width)], factor.Levels.Length) is null)
            {
                throw GlmException.Of(
                    $"In '{term.Text}', a column among {Quoted.List(group.ColumnNames[first..(first + width)])}",
                    $"is 0 or follows from the others, so it has no effect of its own. Remove it.");
            }
        }
    }

    /// <summary>An estimated dispersion is an effect for each row already.</summary>
    private static void RequireResiduals(ModelSpecification model, GroupTerm term, long effects, double observations)
    {
        if (model.Dispersion.IsEstimated && effects >= observations)
        {
            throw GlmException.Of(
                $"'{term.Text}' has {effects} effects for {observations} observations,",
                $"so their spread cannot be told from that of the {model.Family.Name} response about them.",
                $"Drop the term or a slope of it, use larger groups, or fix the dispersion.");
        }
    }

    /// <summary>A single column may be constant within groups: it then only scales their effects.</summary>
    private static void RequireSlopesWithinGroups(GroupEncoding group, GroupFactor factor)
    {
        foreach ((GroupTerm term, int first, int width) in group.Blocks)
        {
            int[] constant = [.. Enumerable.Range(first, width).Where(j => IsConstantWithinLevels(factor, j))];
            int slope = Array.FindLastIndex(constant, j => factor.Columns[j] is not null);
            if (slope >= 0 && (constant.Length > 1 || factor.Columns.Contains(null)))
            {
                throw GlmException.Of(
                    $"In '{term.Text}', {Quoted.Text(group.ColumnNames[constant[slope]])} is constant within every",
                    $"level of {Quoted.Text(group.Name)}, so no group has a slope in it.",
                    $"Remove it from this term, and keep it among the other predictors.");
            }
        }
    }

    public static bool IsConstantWithinLevels(GroupFactor factor, int column)
    {
        if (factor.Columns[column] is not { } values)
        {
            return true;
        }

        double[] seen = [.. Enumerable.Repeat(double.NaN, factor.LevelCount)];
        for (int row = 0; row < values.Length; row++)
        {
            ref double earlier = ref seen[factor.Levels[row]];
            if (!double.IsNaN(earlier) && earlier != values[row])
            {
                return false;
            }

            earlier = values[row];
        }

        return true;
    }

    private static void RequireRoom(GroupEncoding[] groups, GroupFactor[] factors, int coefficients)
    {
        int[] crossed = EliminationOrder.Of(factors).Crossed;
        long effects = crossed.Sum(f => factors[f].Size);
        if (effects > EliminationOrder.MostCrossedEffects)
        {
            throw GlmException.Of(
                $"'{groups[crossed.MaxBy(f => factors[f].Size)].Terms[0].Text}' is crossed with a larger factor.",
                $"Such factors have {effects:N0} effects here; the limit is {EliminationOrder.MostCrossedEffects:N0}.",
                $"Merge rare levels, drop a slope, or write (1 | a/b) if one factor is nested in the other.");
        }

        if (factors.Sum(factor => factor.Size * (coefficients + factor.Width)) > MostProducts)
        {
            int largest = Enumerable.Range(0, factors.Length).MaxBy(f => factors[f].Size);
            throw GlmException.Of(
                $"'{groups[largest].Terms[0].Text}' has {factors[largest].Size:N0} effects, beside {coefficients:N0}",
                $"coefficients; the limit on the product is {MostProducts:N0}.",
                $"Turn a wide factor into a group effect, or merge levels.");
        }
    }
}
