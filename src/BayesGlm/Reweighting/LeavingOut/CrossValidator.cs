using BayesGlm.Draws;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// Scores every fold by importance sampling, and the worst by refits (Vehtari, Gelman and Gabry, 2017). A thread holds
/// the draws of one fold at a time.
/// </summary>
internal static class CrossValidator
{
    /// <summary>
    /// A fold that alone informs a coefficient with a flat prior has a true k of 1. Its estimate can fall short of the
    /// usual threshold by chance, but hardly of this one.
    /// </summary>
    private const double ThresholdForWholeLevels = 0.3;

    public static LeaveOneOutScore Run(
        Likelihood likelihood, Prior? prior, Posterior posterior, LeaveOneOutOptions options, Execution execution)
    {
        SampleOptions.RequireAtLeast(0, options.MaxRefits, nameof(options.MaxRefits));
        options.Refit?.Check();
        PosteriorState draws = posterior.State;
        string[] inherited = [.. OwnPosterior.Require("LeaveOneOut", likelihood, prior, posterior, execution)];
        var folds = new Folds(likelihood, options.Groups);
        var foldLikelihood = new FoldLikelihood(draws, likelihood, folds, execution.Cancellation);
        foldLikelihood.Rows.RequireWholeCounts();
        int forRefits = options.MaxRefits == 0 ? 0 : folds.Count;
        var progress = new ProgressCounter(options.Progress, folds.Count + forRefits);
        FoldScore[] scores = Reweight(foldLikelihood, folds, draws, progress, execution);

        int[] worst = [.. Enumerable.Range(0, folds.Count)
            .Where(fold => scores[fold].IsUnreliable)
            .OrderByDescending(fold => scores[fold].ParetoK)
            .Take(options.MaxRefits)];
        var refitter = new Refitter(likelihood, prior, draws, folds, options.Refit, execution);
        double[] withFold = new double[posterior.DrawCount];
        foreach (int fold in worst)
        {
            foldLikelihood.Write(fold, foldLikelihood.Rows.WorkSpace(), withFold);
            scores[fold] = refitter.Score(fold, scores[fold], withFold);
            progress.Add(forRefits / worst.Length);
        }

        progress.Add(worst is [] ? forRefits : forRefits % worst.Length);
        return new(likelihood, folds, scores, posterior.DrawCount, inherited);
    }

    private static FoldScore[] Reweight(
        FoldLikelihood likelihood, Folds folds, PosteriorState draws, ProgressCounter progress, Execution execution)
    {
        int count = draws.Draws[0].Length;
        double threshold = ParetoSmoother.Threshold(count);
        HashSet<int> wholeLevels = folds.HoldingWholeLevels();
        var scores = new FoldScore[folds.Count];
        var workers = new Worker?[Math.Min(execution.Threads, folds.Count)];
        execution.ForEach(folds.Count, (worker, fold) =>
        {
            var (smoother, work, logs, room) = workers[worker] ??=
                new(new(count, draws.Chains), likelihood.Rows.WorkSpace(), new double[count], new double[count]);
            double error = likelihood.Write(fold, work, logs);
            (double elpd, double k) = smoother.LeaveOut(logs, room);

            // A row is fitted with the effects that were drawn for it, whether or not it shares them with others.
            bool isLoneRow = folds.GroupedBy is null && likelihood.HasNewLevels(fold);
            double fitted = LogSpace.Mean(isLoneRow ? likelihood.Rows.Of(fold, work) : logs);
            bool isReliable = k <= (wholeLevels.Contains(fold) ? ThresholdForWholeLevels : threshold);
            scores[fold] = new(elpd, fitted, k, error) { IsUnreliable = !isReliable };
            progress.Add(1);
        });
        return scores;
    }

    private sealed record Worker(ParetoSmoother Smoother, double[][] Work, double[] Logs, double[] Room);
}
