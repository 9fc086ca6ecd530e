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

    /// <summary>A share this far below 0 is not: the log-likelihood bends upwards.</summary>
    private const double Upturned = 1e-6;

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
        IObjective? objective = mode.Family.HasParts ? solution.Posterior.Objective(execution) : null;
        return WithSquares(mode, solution, covariance, mode.TestDegreesOfFreedom, objective);
    }

    /// <summary>
    /// The warning for a normal prior, from a point's covariance and the data's degrees of freedom. A conflict must be
    /// borne out by any objective that is given.
    /// </summary>
    public static string? WithSquares(
        Mode mode, Solution solution, double[] covariance, double freedom, IObjective? objective = null)
    {
        Conflict[] conflicts =
            [.. Conflicts(solution, covariance, freedom, objective).OrderByDescending(each => Math.Abs(each.Distance))];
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
        if (worst.Coefficients is [Entry only] && conflicts[0].IsQuadratic)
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
    private static IEnumerable<Conflict> Conflicts(
        Solution solution, double[] covariance, double dataFreedom, IObjective? objective)
    {
        PenaltyRow[] squares = solution.Posterior.Prior.Squares;
        Parameters parameters = solution.Posterior.Parameters;
        foreach (PenaltyRow square in squares)
        {
            Entry[] function = parameters.ToWorking(square.Coefficients);
            double leverage = square.Variance(parameters, covariance, parameters.Size);
            double dataShare = Math.Max(1 - leverage, Negligible);
            double miss = Entry.Dot(function, solution.Point) - square.Target, distance = miss / Math.Sqrt(dataShare);
            if (!IsRare(distance))
            {
                continue;
            }

            // The likelihood of a part can level off, or even bend upwards, and is then nothing like its quadratic.
            double gain = objective is not null ? Gain(objective, solution.Point, covariance, function, miss, dataShare)
                : solution.Posterior.Family.HasParts && leverage > 1 + Upturned ? 0
                : double.PositiveInfinity;
            double found = Math.Sqrt((miss * miss) + (2 * gain));
            if (found > Math.Abs(distance) / 2)
            {
                yield return new(square, distance, dataShare);
            }
            else if (IsRare(found))
            {
                yield return new(square, found, dataShare) { IsQuadratic = false };
            }

            // Only the data's part of the distance's variance is estimated (Satterthwaite's rule).
            bool IsRare(double each) =>
                squares.Length * Tails.StudentTwoSided(each, dataFreedom / (leverage * leverage))
                < (dataShare is < Overwhelmed and > Negligible ? OrdinarySignificance : Significance);
        }
    }

    /// <summary>
    /// The most that the objective gains without one square, in doubling steps towards where its quadratic then peaks.
    /// </summary>
    private static double Gain(
        IObjective objective, double[] point, double[] covariance, Entry[] function, double miss, double dataShare)
    {
        double[] way = [.. point.Select((_, j) => miss * Entry.Dot(function, covariance.AsSpan(j * point.Length)))];
        double Without(double step) => objective.At(Vectors.Combine([point, way], [1, step], point.Length)).Value
            + (Math.Pow(miss + (step * Entry.Dot(function, way)), 2) / 2);

        double start = Without(0), gain = 0;
        for (double step = 1; step * dataShare <= 1; step *= 2)
        {
            double next = Without(step) - start;
            if (!(next > 1.01 * gain))
            {
                break;
            }

            gain = next;
        }

        return gain;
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
        LogPosterior data = mode.IsOnMergedRows
            ? (mode with { Solution = solution }).Unmerged
            : solution.Posterior.WithResponses(mode.Likelihood.Data.Responses);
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
    private sealed record Conflict(PenaltyRow Square, double Distance, double DataShare)
    {
        /// <summary>Whether the quadratic holds well enough to say where the data put it.</summary>
        public bool IsQuadratic { get; init; } = true;
    }
}
