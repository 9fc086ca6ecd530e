using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Priors;
using BayesGlm.Rank;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// Refuses a posterior whose integral may be infinite. Chains would wander off, or worse, look settled and mean
/// nothing.
/// </summary>
internal static class Propriety
{
    public const string AtLargeDispersions =
        "This prior takes weight away, which makes the posterior improper at a large dispersion, "
        + "and the data do not rule one out. Fix the dispersion, or use Prior.Jeffreys or Prior.Normal.";

    /// <summary>Residuals below this share of the responses are rounding error.</summary>
    private const double Exact = 1e-13;

    public static void Require(Mode mode)
    {
        if (!mode.Identification.Aliased.Contains(false))
        {
            throw new GlmException("The model has no coefficient to sample. Add an intercept or a term.");
        }

        if (mode.Solution.Separation is not null || mode.Family.HasParts)
        {
            mode.Require(new(), $"The posterior is therefore improper. {mode.Family.Definition.SeparationRemedy}.");
        }

        if (mode.Family.Distributional is { IsMixture: true } && KnownFromZerosAlone(mode) is [_, ..] unseen)
        {
            throw GlmException.Of(
                $"The posterior is improper: only rows that are 0 say anything of {Quoted.List(unseen)},",
                $"and those could all be structural zeros. Use Prior.WeaklyInformative, or drop that term.");
        }

        bool fallsFast = mode.Family.MeanFunction.FallsFast(-1) && mode.Family.MeanFunction.FallsFast(1);
        bool mayLevelOff = mode.Prior is not { Terms.RulesOutInfinity: true } && !fallsFast;
        if (mayLevelOff && mode.FlatCoefficients() is [_, ..] flat)
        {
            string other = mode.Family.HasParts ? "Prior.WeaklyInformative" : "Prior.Jeffreys";
            throw GlmException.Of(
                $"The posterior can be improper: the likelihood of the {mode.Family} levels off or falls only slowly,",
                $"and no proper prior covers {Quoted.List(flat)}.",
                $"Use Prior.Normal, with For to cover an intercept, or {other}, or another link.");
        }

        if (mode.Prior?.Spreads.Residual is { IsProper: false } && mode.ResidualDegreesOfFreedom < 2)
        {
            throw GlmException.Of(
                $"The posterior can be improper: too few rows are left over for a flat prior on the residual spread.",
                $"Give it a proper one, such as Spread.HalfNormal.");
        }

        // Without a row to spare, an exact fit says nothing of the dispersion, and leaves it to its prior.
        bool hasSpareRows = mode.Likelihood.ObservationCount * mode.Family.Predictors > mode.DataRank;
        if (mode.Likelihood.Model.Dispersion.IsEstimated && hasSpareRows && FitsExactly(mode))
        {
            throw GlmException.Of(
                $"The posterior is improper: the model fits the data exactly,",
                $"which leaves nothing to tell the dispersion from 0. Fix the dispersion, or drop terms.");
        }
    }

    public static void RequireProperSpreads(SpreadPriors spreads)
    {
        if (Array.Find(spreads.Groups, each => !each.Prior.IsProper) is { } flat)
        {
            throw GlmException.Of(
                $"Sampling needs a proper prior on the spread of {Quoted.Text(flat.Factor)}, but it is flat.",
                $"Use one such as Spread.HalfCauchy, or leave it out for the default.");
        }
    }

    /// <summary>What a model with unknown scales needs beyond <see cref="Require"/>.</summary>
    public static void RequireOfSpreads(Mode mode)
    {
        RequireProperSpreads(mode.Prior?.Spreads ?? new());
        if (mode.Family.EstimatesSize && OutgrowsSmallSizes(mode))
        {
            throw GlmException.Of(
                $"Under the prior {mode.Prior!.OfCoefficients} a free size can make the posterior improper.",
                $"Give the size, or use Prior.WeaklyInformative.");
        }

        if (mode.Identification.Held is not null)
        {
            throw GlmException.Of(
                $"A column is aliased for some categories, and covered by the prior for others.",
                $"Cover it for all of them, or drop it.");
        }
    }

    /// <summary>Effects that can fit every row leave the likelihood of a dispersion high all the way to 0.</summary>
    public static void RequireOfGroups(GroupedMode mode)
    {
        GroupedPosterior posterior = mode.Unweighted;
        bool isLevel = posterior.PlainDispersion is not null && mode.Plain.Prior?.Spreads.Residual is null
            && posterior.Groups.Factors.Any(factor => factor.Size >= mode.Likelihood.ObservationCount);
        if (mode.Summit.IsBesidePole || isLevel)
        {
            throw GlmException.Of(
                $"The posterior is improper: there are enough effects to fit every row exactly,",
                $"which leaves nothing to tell the dispersion from 0. Fix the dispersion, or drop a group term.");
        }
    }

    /// <summary>
    /// Whether the prior keeps rising with some mean. The tail of a negative binomial likelihood is as heavy as the
    /// size is small, so such a prior makes the posterior improper unless the size is held.
    /// </summary>
    public static bool OutgrowsSmallSizes(Mode mode) =>
        mode.Prior is { PseudoData.RisesWithMean: true }
        || (mode.Prior is { Terms.ReadsRows: true } && mode.Family.Size == double.PositiveInfinity);

    /// <summary>The mean's coefficients under a flat prior that the rows above 0 do not identify.</summary>
    private static string[] KnownFromZerosAlone(Mode mode)
    {
        (ModelSpecification model, Observations data) = (mode.Likelihood.Model, mode.Likelihood.Data);
        string[] names = model.CoefficientNames();
        int[] flat = [.. mode.FlatCoefficients().Select(name => names.IndexOf(name)).Where(j => model.PartOf(j) < 0)];
        int[] positive = [.. Enumerable.Range(0, data.Rows).Where(row => data.Responses.Totals[0][row] > 0)];
        bool[]? isDependent = flat is [] || positive is []
            ? null
            : Orthogonaliser.Reduce(data.Design.WithColumns(flat).Take(positive), Execution.Default).Dependent;
        return [.. flat.Where((_, k) => isDependent?[k] ?? true).Select(j => names[j])];
    }

    private static bool FitsExactly(Mode mode)
    {
        (double[][] totals, double[] weights) = mode.Likelihood.Data.Responses;
        double scale = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double response = totals[0][i] / weights[i];
            double variance = mode.Family.VarianceFunction.At(response);
            scale += variance > 0 ? totals[0][i] * response / variance : 0;
        }

        return mode.Solution.Deviance <= Exact * Exact * scale;
    }
}
