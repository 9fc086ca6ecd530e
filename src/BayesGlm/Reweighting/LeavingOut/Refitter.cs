using BayesGlm.Draws;
using BayesGlm.Estimators.Sampling;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>Scores a fold by sampling the model without it.</summary>
internal sealed class Refitter(
    Likelihood whole, Prior? prior, PosteriorState draws, Folds folds, SampleOptions? chosen, Execution execution)
{
    /// <summary>An estimate that rests on fewer draws is in doubt by 0.3 or more.</summary>
    private const double LeastSupport = 10;

    /// <summary>A refit gives one mean and no tail, so it is held to less than a posterior is.</summary>
    private const double HighestRHat = 1.05, MostDivergent = 0.01;

    private readonly PriorResolver resolver = new(whole, prior ?? Prior.Flat, execution);

    /// <param name="fold">The fold.</param>
    /// <param name="score">What importance sampling made of it.</param>
    /// <param name="withFold">Its log-likelihood in each of the posterior's draws.</param>
    public FoldScore Score(int fold, FoldScore score, double[] withFold)
    {
        var rest = new Remainder(whole, folds, fold);
        var kept = new WholePrior(prior ?? Prior.Flat, resolver, rest);
        PosteriorState refit;
        try
        {
            GroupChecks.RequireEstimable(rest.Likelihood);
            refit = ExactSampler.Run(rest.Likelihood, kept.Prior, Options(fold), execution.Cancellation);
        }
        catch (GlmException fault)
        {
            return score with { Trouble = $"the model cannot be sampled, so that elpd is too high. {fault.Message}" };
        }

        DesignMatrix leftOut = whole.Data.Design.Take(folds.RowsOf(fold).ToArray());
        if (new Estimability(refit.Dependencies, leftOut, null).BrokenRows(leftOut).Any())
        {
            return score with
            {
                Trouble = "nothing is known of a coefficient that the prediction needs, so that elpd means nothing. "
                    + "Merge rare levels, or give every coefficient a proper prior such as Prior.WeaklyInformative.",
            };
        }

        var likelihood = new FoldLikelihood(rest.InWholeLevels(refit), whole, folds, execution.Cancellation);
        double[] withoutFold = new double[refit.Draws[0].Length];
        double error = likelihood.Write(fold, likelihood.Rows.WorkSpace(), withoutFold);
        bool isSameModel = kept.IsExact && refit.HeldDispersion == draws.HeldDispersion;
        (double elpd, double support) =
            isSameModel ? Bridge.Between(withFold, withoutFold) : Bridge.FromRefit(withoutFold);
        return score with
        {
            Elpd = elpd,
            IntegralError = Math.Max(error, score.IntegralError),
            IsUnreliable = false,
            IsRefitted = true,
            Trouble = Doubt(refit, support),
        };
    }

    private static string? Doubt(PosteriorState refit, double support)
    {
        bool IsUnmixed(Marginal marginal) => marginal.RHat > HighestRHat;
        var asPosterior = new Posterior(refit);
        if (refit.Divergences > MostDivergent * asPosterior.DrawCount || asPosterior.Marginals.Any(IsUnmixed))
        {
            return "the chains diverge or disagree, so that elpd is in doubt. "
                + "Raise Draws or TargetAcceptance in Refit, or use a tighter prior.";
        }

        return support >= LeastSupport ? null
            : "hardly a draw comes near what was left out, so that elpd is rough. "
                + "Look for an error in the data, or raise Draws in Refit.";
    }

    private SampleOptions Options(int fold)
    {
        SampleOptions like = chosen ?? new() { Draws = draws.Draws[0].Length, Chains = draws.Chains };
        return new()
        {
            Draws = like.Draws,
            Chains = like.Chains,
            Warmup = like.Warmup,
            Thinning = like.Thinning,
            TargetAcceptance = like.TargetAcceptance,
            KeepEffectDraws = Array.TrueForAll(draws.Groups, factor => factor.Summaries is null),
            Seed = unchecked((like.Seed ?? draws.Seed) + 1 + fold),
            Threads = execution.Threads,
        };
    }
}
