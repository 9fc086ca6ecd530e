using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Numerics;
using BayesGlm.Priors;
using static System.FormattableString;

namespace BayesGlm.Fitting;

/// <summary>Finds where an informative prior and the data disagree beyond chance, so that the mode suits neither, or only the prior.</summary>
internal static class PriorConflict
{
    /// <summary>The chance of a false alarm when the coefficients really come from the prior.</summary>
    private const double Significance = 0.002;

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
            if (rows.Length * Tails.StudentTwoSided(distance, mode.TestDegreesOfFreedom) < Significance)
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

    /// <summary>The score test, by the data alone, of the coefficients at the mode.</summary>
    private static string? WithBeliefs(Mode mode, Solution solution, Execution execution)
    {
        Problem data = solution.Problem with { Totals = solution.Problem.Data };
        Evaluation at = new Evaluation(data.Size).Ask(solution.Point, Curvature.Fisher, wantsMisfit: true);
        data.Objective(execution).Evaluate(at);
        var information = new Cholesky(data.Size, execution);
        information.FactorSkipping(at.Matrix, 1e-10);
        information.SolveLower(at.Gradient);

        // Pearson's statistic less the score statistic is about what the data alone would leave.
        double score = Vectors.Dot(at.Gradient, at.Gradient);
        bool isInflated = mode.Likelihood.Model.Dispersion.IsEstimated && mode.OwnDispersion is null;
        double statistic = score / (isInflated ? Math.Max(at.Pearson - score, 0) / mode.ResidualDegreesOfFreedom : mode.Dispersion);
        return Tails.FisherUpper(statistic / mode.DataRank, mode.DataRank, mode.TestDegreesOfFreedom) < Significance
            ? Invariant($"The prior and the data conflict: the beliefs put the mode {Math.Sqrt(statistic):G3} standard errors from where the data alone would. ")
                + "Check their means and sizes, which are for one trial or one unit of exposure."
            : null;
    }
}
