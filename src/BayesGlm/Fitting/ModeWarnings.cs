using BayesGlm.Design;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Text;
using static System.FormattableString;

namespace BayesGlm.Fitting;

/// <summary>Ways in which a mode that is right by definition may still mislead.</summary>
internal static class ModeWarnings
{
    /// <summary>A maximum that is lower by more than this, in logs, has less than a millionth of the highest's density.</summary>
    public const double NegligibleFall = 14;

    /// <summary>A level without events may be put at this multiple of the overall rate before that needs saying.</summary>
    private const double RateMultiple = 2;

    /// <summary>A prior may take this share of a pattern's weight before that needs saying.</summary>
    private const double LostShare = 0.15;

    /// <summary>The warning of a second maximum; null if none matters.</summary>
    public static string? OfSecondMaximum(Mode mode)
    {
        string objective = mode.Prior is null ? "likelihood" : "posterior";
        if (mode.Solution.IsOvertopped)
        {
            return $"This is a local maximum: from another start the {objective} rises higher, and no maximum was found there. Look for outliers, or use another link or Prior.Normal.";
        }

        IEnumerable<(Solution Solution, double Fall)> rivals = mode.Solution.Rivals.Select(rival => (rival, mode.FallTo(rival)));
        rivals = mode.AtOtherDispersion is { } other ? rivals.Append((other.Solution, mode.JointHeight() - other.JointHeight())) : rivals;
        if (rivals.Where(rival => rival.Fall < NegligibleFall).OrderBy(rival => rival.Fall).FirstOrDefault() is not ({ } second, double fall))
        {
            return mode.Solution.UntriedOutliers == 0 ? null
                : Invariant($"The {objective} may have a higher maximum: {mode.Solution.UntriedOutliers} more outliers could each decide a slope than there was time to try. ")
                    + "Merge small levels, or use Prior.Normal.";
        }

        double[] here = mode.Solution.UserPoint(), there = second.UserPoint();
        int j = MostMoved(mode, here, there);
        return Invariant($"The {objective} has a second maximum, lower by {fall:G3} in logs, where {Quoted.Text(mode.Likelihood.Model.CoefficientNames()[j])} is {there[j]:G4} and not {here[j]:G4}. ")
            + "No one estimate and standard error describes both: look for outliers, or for a prior that conflicts with the data.";
    }

    /// <summary>Jeffreys' prior and the reference prior add events to a level whatever its exposure, so a small one without any gets a high rate.</summary>
    public static string? OfEmptyLevels(Mode mode, Execution execution)
    {
        bool addsEvents = mode.Prior is { IsInformative: false };
        if (!addsEvents || mode.Solution.Status != FitStatus.Converged || !mode.Family.Link.Equals(Link.Log) || mode.Family.IsBinomial)
        {
            return null;
        }

        Likelihood likelihood = mode.Likelihood;
        EmptyLevel[] levels = [.. EmptyLevels.Of(likelihood).Where(level => level.Rows.Length < likelihood.Data.Rows)];
        if (levels.Length == 0)
        {
            return null;
        }

        (double[] weights, double[] predictors) = (likelihood.Data.Responses.Weights, mode.Problem.Predictors(mode.Solution.Point, execution));
        double Exposure(IEnumerable<int> rows) => rows.Sum(row => weights[row] * Math.Exp(likelihood.Data.Offset?[row] ?? 0));
        double overall = Vectors.Sum(likelihood.Data.Responses.Totals[0]) / Exposure(Enumerable.Range(0, weights.Length));
        double Multiple(EmptyLevel level) => level.Rows.Sum(row => weights[row] * Math.Exp(predictors[row])) / Exposure(level.Rows) / overall;
        EmptyLevel[] raised = [.. levels.Where(level => Multiple(level) > RateMultiple)];
        return raised.Length == 0 ? null
            : Invariant($"{EmptyLevels.Join([.. raised.Select(level => level.Description)])}, yet the prior gives up to {raised.Max(Multiple):G3} times the overall rate there, ")
                + $"because it adds events however small the exposure. {Refusals.SeparationRemedy(mode.Family)}.";
    }

    /// <summary>A pattern that loses weight and keeps its total has its mean raised.</summary>
    public static string? OfLostWeight(Mode mode)
    {
        if (mode.Prior?.WeightLimit is not { } limit || limit.ShareTakenAt(mode.Problem.Dispersion) is not (> LostShare and var share))
        {
            return null;
        }

        return Invariant($"The prior takes away {100 * share:F0}% of the weight of the pattern of {limit.Pattern}, ")
            + Invariant($"which can raise its mean {1 / (1 - share):G3} times. With so few rows, use Prior.Normal or no prior.");
    }

    /// <summary>The coefficient that differs by the most standard errors. An intercept only follows the others.</summary>
    private static int MostMoved(Mode mode, double[] here, double[] there)
    {
        Basis basis = mode.Solution.Problem.Design.Basis;
        double[]? errors = mode.Solution.Information is { } information ? basis.StandardErrorsToUser(information.Inverse(), mode.Family.Predictors) : null;
        bool IsIntercept(int j) => mode.Likelihood.Model.Encoding.HasIntercept && j % basis.UserColumns == 0;
        double Distance(int j) => here[j] == there[j] ? 0 : Math.Abs(here[j] - there[j]) / (errors?[j] ?? Math.Abs(here[j]));
        return Enumerable.Range(0, here.Length).MaxBy(j => (IsIntercept(j) ? 0.1 : 1) * Distance(j));
    }
}
