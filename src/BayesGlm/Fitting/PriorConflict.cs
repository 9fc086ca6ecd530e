using BayesGlm.Design;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;
using BayesGlm.Rows;
using BayesGlm.Text;
using static System.FormattableString;

namespace BayesGlm.Fitting;

/// <summary>Finds where an informative prior and the data disagree beyond chance, so that the mode suits neither, or only the prior.</summary>
internal static class PriorConflict
{
    /// <summary>The chance of a false alarm when the coefficients really come from the prior.</summary>
    private const double Significance = 0.002;

    /// <summary>Where the data have under this share of the information, the prior alone decides, and an ordinary test is evidence enough.</summary>
    private const double Overwhelmed = 0.01, OrdinarySignificance = 0.05;

    /// <summary>Beliefs are often rough and repeated at every row, so precise data must reject them far more firmly.</summary>
    private const double BeliefSignificance = 1e-9;

    /// <summary>A share of the information below this is rounding error.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The warning; null if there is no conflict.</summary>
    public static string? Of(Mode mode, Execution execution)
    {
        // A conflict inflates the dispersion at the mode, which would hide it.
        Solution solution = mode.AtOwnDispersion ?? mode.Solution;
        return solution.Status != FitStatus.Converged ? null
            : mode.Prior is { HoldsBeliefs: true } ? WithBeliefs(mode, solution, execution)
            : mode.Prior is { Penalty.Length: > 0 } ? WithNormalPrior(mode, solution)
            : null;
    }

    /// <summary>
    /// Each square of a normal prior acts as one more observation. Its studentised residual is the distance between the prior's
    /// mean and what all else says, and its leverage is the prior's share of the information.
    /// </summary>
    private static string? WithNormalPrior(Mode mode, Solution solution)
    {
        PenaltyRow[] rows = solution.Problem.Penalty()!.Rows;
        double[] inverse = solution.Information!.Inverse();
        List<(PenaltyRow Row, double Distance, double DataShare)> conflicts = [];
        foreach ((int k, (Entry[] entries, double target)) in rows.Index())
        {
            double leverage = solution.Problem.Dispersion * entries.Sum(entry => entry.Value * Entry.Dot(entries, inverse.AsSpan(entry.Index * solution.Point.Length)));
            double dataShare = Math.Max(1 - leverage, Negligible), distance = (Entry.Dot(entries, solution.Point) - target) / Math.Sqrt(dataShare);

            // Only the data's part of the distance's variance is estimated (Satterthwaite's rule).
            double chance = rows.Length * Tails.StudentTwoSided(distance, mode.TestDegreesOfFreedom / (leverage * leverage));
            if (chance < (dataShare < Overwhelmed && dataShare > Negligible ? OrdinarySignificance : Significance))
            {
                conflicts.Add((mode.Prior!.Penalty[k], distance, dataShare));
            }
        }

        if (conflicts.Count == 0)
        {
            return null;
        }

        conflicts.Sort((one, other) => Math.Abs(other.Distance).CompareTo(Math.Abs(one.Distance)));
        string[] names = mode.Likelihood.Model.CoefficientNames(), named = [.. conflicts.Select(conflict => names[conflict.Row.Coefficients[^1].Index])];
        (PenaltyRow worst, double furthest, double share) = conflicts[0];
        string values = worst.Coefficients is [Entry only]
            ? Invariant($" The data put {Quoted.Text(named[0])} near {(worst.Target + (furthest / Math.Sqrt(share))) / only.Value:G4}, and the prior near {worst.Target / only.Value:G4}.")
            : "";
        return Invariant($"The prior and the data conflict over {Quoted.List(named)}, by {Math.Abs(furthest):G3} standard deviations.{values} ")
            + "A prior is never rescaled: check it against the units and coding of the columns.";
    }

    /// <summary>The mode lies between what the data say and what the beliefs do, so each is asked how far it is from its own best.</summary>
    private static string? WithBeliefs(Mode mode, Solution solution, Execution execution)
    {
        const string Remedy = "Check their means and sizes, which are for one trial or one unit of exposure.";
        double ofData = DataStatistic(mode, solution, execution);
        if (Tails.FisherUpper(ofData / mode.DataRank, mode.DataRank, mode.TestDegreesOfFreedom) < Significance)
        {
            return Invariant($"The prior and the data conflict: the beliefs put the mode {Math.Sqrt(ofData):G3} standard errors from where the data alone would. {Remedy}");
        }

        double ofBeliefs = BeliefStatistic(mode, solution, execution);
        return IsDecisive(ofBeliefs, solution)
            ? Invariant($"The prior and the data conflict: the data put the mode {Math.Sqrt(ofBeliefs):G3} standard deviations from where the beliefs alone would. {Remedy}")
            : null;
    }

    private static bool IsDecisive(double statistic, Solution solution) => statistic > 0 && Tails.ChiSquareUpper(statistic, solution.Point.Length) < BeliefSignificance;

    /// <summary>The data's score test of the mode.</summary>
    private static double DataStatistic(Mode mode, Solution solution, Execution execution)
    {
        Evaluation at = new Evaluation(solution.Point.Length).Ask(solution.Point, Derivatives.Fisher, wantsMisfit: true);
        (solution.Problem with { Totals = solution.Problem.Data }).Objective(execution).Evaluate(at);
        var information = new Cholesky(at.Point.Length, execution);
        information.FactorSkipping(at.Matrix, 1e-10);
        information.SolveLower(at.Gradient);

        // Pearson's statistic less the score statistic is about what the data alone would leave.
        double score = Vectors.Dot(at.Gradient, at.Gradient);
        bool isInflated = mode.Likelihood.Model.Dispersion.IsEstimated && mode.OwnDispersion is null;
        return score / (isInflated ? Math.Max(at.Pearson - score, 0) / mode.ResidualDegreesOfFreedom : mode.Dispersion);
    }

    /// <summary>Twice what the beliefs' log density gains on a short climb from the mode. Their deviance bounds that, and usually spares the climb.</summary>
    private static double BeliefStatistic(Mode mode, Solution solution, Execution execution)
    {
        RowTotals beliefs = mode.Prior!.AddTo(solution.Problem.Data.Zeros(), solution.Problem.Dispersion);
        IObjective alone = (solution.Problem with { Totals = beliefs, Data = beliefs }).Objective(execution);
        Evaluation atMode = new Evaluation(alone.Size).Ask(solution.Point, Derivatives.Gradient, wantsMisfit: true);
        alone.Evaluate(atMode);
        if (!IsDecisive(atMode.Deviance / mode.Dispersion, solution))
        {
            return 0;
        }

        var newton = new Newton(alone.Size, solution.Problem.Rules(maxIterations: 10) with { EnoughDecrement = mode.Dispersion / 10 }, execution);
        newton.Maximise(alone, solution.Point);
        return 2 * (newton.Current.Value - atMode.Value) / mode.Dispersion;
    }
}
