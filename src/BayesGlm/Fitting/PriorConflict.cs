using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds where an informative prior and the data disagree beyond chance, so that the mode suits neither, or only the
/// prior.
/// </summary>
internal static class PriorConflict
{
    /// <summary>The chance of a false alarm when the coefficients really come from the prior.</summary>
    private const double Significance = 0.002;

    /// <summary>
    /// Where the data have under this share of the information, the prior alone decides, and an ordinary test is
    /// evidence enough.
    /// </summary>
    private const double Overwhelmed = 0.01, OrdinarySignificance = 0.05;

    /// <summary>
    /// Beliefs are often rough and repeated at every row, so precise data must reject them far more firmly.
    /// </summary>
    private const double BeliefSignificance = 1e-9;

    /// <summary>A share of the information below this is rounding error.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The warning; null if there is no conflict.</summary>
    public static string? Of(Mode mode, Execution execution)
    {
        // A conflict inflates the dispersion at the mode, which would hide it.
        Solution solution = mode.AtOwnDispersion ?? mode.Solution;
        if (solution.Status != FitStatus.Converged || mode.Prior is not { IsInformative: true })
        {
            return null;
        }

        if (mode.Prior.PseudoData is { } beliefs)
        {
            return WithBeliefs(mode, beliefs, solution, execution);
        }

        double[] covariance = solution.Information!.Inverse();
        TensorPrimitives.Multiply(covariance, solution.Posterior.Dispersion, covariance);
        return WithSquares(mode, solution, covariance, mode.TestDegreesOfFreedom);
    }

    /// <summary>The warning for a normal prior, from a point's covariance and the data's degrees of freedom.</summary>
    public static string? WithSquares(Mode mode, Solution solution, double[] covariance, double freedom)
    {
        Conflict[] conflicts =
            [.. Conflicts(solution, covariance, freedom).OrderByDescending(each => Math.Abs(each.Distance))];
        if (conflicts is not [(PenaltyRow worst, double distance, double dataShare), ..])
        {
            return null;
        }

        string[] all = mode.Likelihood.Model.CoefficientNames();
        string[] names = [.. conflicts.Select(each => all[each.Square.Subject ?? each.Square.Coefficients[^1].Index])];
        bool isOfDispersion = worst.Coefficients is [Entry own] && mode.Likelihood.Model.IsOfDispersion(own.Index);
        if (isOfDispersion && dataShare < Overwhelmed)
        {
            // The log-likelihood of an exact fit is a straight line in the log spread, so it puts that nowhere.
            return $"The prior and the data conflict over {Quoted.List(names)}, and only the prior sets the estimate. "
                + "If the mean fits some rows exactly, their errors are far too small: merge levels, or use Sample.";
        }

        string values = "";
        if (worst.Coefficients is [Entry only])
        {
            double ofData = (worst.Target + (distance / Math.Sqrt(dataShare))) / only.Value;
            double ofPrior = worst.Target / only.Value;
            string name = Quoted.Text(names[0]);
            values = Invariant($" The data put {name} near {ofData:G4}, and the prior near {ofPrior:G4}.");
        }

        return $"The prior and the data conflict over {Quoted.List(names)}, "
            + Invariant($"by {Math.Abs(distance):G3} standard deviations.{values} ")
            + "A prior is never rescaled: check it against the units and coding of the columns.";
    }

    /// <summary>
    /// Each square of a prior acts as one more observation. Its studentised residual is the distance between the
    /// prior's mean and what all else says, and its leverage is the prior's share of the information.
    /// </summary>
    private static IEnumerable<Conflict> Conflicts(Solution solution, double[] covariance, double dataFreedom)
    {
        PenaltyRow[] squares = solution.Posterior.Prior.Squares;
        Parameters parameters = solution.Posterior.Parameters;
        foreach (PenaltyRow square in squares)
        {
            Entry[] function = parameters.ToWorking(square.Coefficients);
            double leverage = square.Variance(parameters, covariance, parameters.Size);
            double dataShare = Math.Max(1 - leverage, Negligible);
            double distance = (Entry.Dot(function, solution.Point) - square.Target) / Math.Sqrt(dataShare);

            // Only the data's part of the distance's variance is estimated (Satterthwaite's rule).
            double freedom = dataFreedom / (leverage * leverage);
            double chance = squares.Length * Tails.StudentTwoSided(distance, freedom);
            if (chance < (dataShare is < Overwhelmed and > Negligible ? OrdinarySignificance : Significance))
            {
                yield return new(square, distance, dataShare);
            }
        }
    }

    /// <summary>
    /// The mode lies between what the data say and what the beliefs do, so each is asked how far it is from its own
    /// best.
    /// </summary>
    private static string? WithBeliefs(Mode mode, PseudoData beliefs, Solution solution, Execution execution)
    {
        double ofData = DataStatistic(mode, solution, execution);
        if (Tails.FisherUpper(ofData / mode.DataRank, mode.DataRank, mode.TestDegreesOfFreedom) < Significance)
        {
            double errors = Math.Sqrt(ofData);
            return Warning($"the beliefs put the mode {errors:G3} standard errors from where the data alone would");
        }

        double ofBeliefs = BeliefStatistic(mode, beliefs, solution, execution);
        double deviations = Math.Sqrt(ofBeliefs);
        return IsDecisive(ofBeliefs, solution)
            ? Warning($"the data put the mode {deviations:G3} standard deviations from where the beliefs alone would")
            : null;

        static string Warning(FormattableString finding) => $"The prior and the data conflict: {Invariant(finding)}. "
            + "Check their means and sizes, which are for one trial or one unit of exposure.";
    }

    private static bool IsDecisive(double statistic, Solution solution) =>
        statistic > 0 && Tails.ChiSquareUpper(statistic, solution.Point.Length) < BeliefSignificance;

    /// <summary>The data's score test of the mode.</summary>
    private static double DataStatistic(Mode mode, Solution solution, Execution execution)
    {
        LogPosterior data = solution.Posterior.WithResponses(mode.Likelihood.Data.Responses);
        Evaluation at = data.Objective(execution).At(solution.Point, Derivatives.Fisher, wantsMisfit: true);
        var information = new Cholesky(at.Point.Length, execution);
        information.FactorSkipping(at.Curvature.Dense, 1e-10);
        double score = at.Decrement(information);

        // Pearson's statistic less the score statistic is about what the data alone would leave.
        bool isInflated = mode.Likelihood.Model.Dispersion.IsEstimated && mode.OwnDispersion is null;
        return score / (isInflated ? Math.Max(at.Pearson - score, 0) / mode.ResidualDegreesOfFreedom : mode.Dispersion);
    }

    /// <summary>
    /// Twice what the beliefs' log density gains on a short climb from the mode. Their deviance bounds that, and
    /// usually spares the climb.
    /// </summary>
    private static double BeliefStatistic(Mode mode, PseudoData beliefs, Solution solution, Execution execution)
    {
        LogPosterior posterior = solution.Posterior;
        var rows = new Batch(posterior.Whole.Predictors, beliefs.At(posterior.Dispersion));
        LogPosterior alone = posterior with { Rows = rows };
        Evaluation atMode = alone.Objective(execution).At(solution.Point, wantsMisfit: true);
        if (!IsDecisive(atMode.Deviance / mode.Dispersion, solution))
        {
            return 0;
        }

        StoppingRule stop = posterior.SuitableStop(execution, maxIterations: 10);
        Newton newton = alone.Maximiser(stop with { EnoughDecrement = mode.Dispersion / 10 }, execution);
        newton.Maximise(solution.Point);
        return 2 * (newton.Current.Value - atMode.Value) / mode.Dispersion;
    }

    /// <summary>
    /// A square that the data reject, its studentised residual, and the data's share of the information about it.
    /// </summary>
    private sealed record Conflict(PenaltyRow Square, double Distance, double DataShare);
}
