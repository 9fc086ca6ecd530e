using BayesGlm.Fitting.Search;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>Ways in which a mode that is right by definition may still mislead.</summary>
internal static class ModeWarnings
{
    /// <summary>
    /// A maximum that is lower by more than this, in logs, has less than a millionth of the highest's density.
    /// </summary>
    public const double NegligibleFall = 14;

    /// <summary>
    /// A level without events may be put at this multiple of the overall rate before that needs saying.
    /// </summary>
    private const double RateMultiple = 2;

    /// <summary>A prior may take this share of a pattern's weight before that needs saying.</summary>
    private const double LostShare = 0.15;

    /// <summary>All of them, with the data's own. Every result that rests on the mode repeats them.</summary>
    public static string[] Warnings(this Mode mode, Execution execution)
    {
        string?[] own =
        [
            OfLimit(mode),
            OfSpikes(mode),
            OfSecondMaximum(mode),
            PriorConflict.Of(mode, execution),
            OfEmptyLevels(mode, execution),
            OfLostWeight(mode),
        ];
        return [.. mode.Likelihood.Warnings(), .. own.OfType<string>()];
    }

    /// <summary>What a family with parts has left infinite or unknown; null if nothing.</summary>
    public static string? OfLimit(Mode mode)
    {
        if (mode.Solution.Separation is not { Level.Unknown: var isUnknown } limit)
        {
            return null;
        }

        string[] names = mode.Likelihood.Model.CoefficientNames();
        string[] infinite = [.. names.Where((_, j) => limit.Signs[j] != 0)];
        string[] unknown = [.. names.Where((_, j) => isUnknown[j])];
        string?[] sentences =
        [
            limit.Meanings is [_, ..] meanings
                ? $"The maximum is a limit, with {Quoted.List(infinite)} infinite: in some or all of the rows "
                    + $"{string.Join(", and ", meanings)}. A simpler family or formula fits as well."
                : null,
            unknown is [] ? null : $"No row then says anything of {Quoted.List(unknown)}, so there is no estimate.",
        ];
        return string.Join(' ', sentences.OfType<string>()) is [_, ..] warning ? warning : null;
    }

    public static string? OfSpikes(Mode mode) =>
        mode.Spikes is { } spikes ? $"The likelihood may have many maxima, since {spikes}" : null;

    /// <summary>The warning of a second maximum; null if none matters.</summary>
    public static string? OfSecondMaximum(Mode mode)
    {
        string objective = ObjectiveOf(mode);
        if (mode.Solution.IsOvertopped)
        {
            return $"This is a local maximum: from another start the {objective} rises higher, "
                + "and no maximum was found there. Look for outliers, or use another link or Prior.Normal.";
        }

        if (NearestRival(mode) is ({ } second, double fall))
        {
            return OfSecondMaximum(mode, mode.Solution.UserPoint(), second.UserPoint(), fall);
        }

        int untried = mode.Solution.UntriedOutliers;
        return untried == 0
            ? null
            : $"The {objective} may have a higher maximum: "
                + Invariant($"{untried} more outliers could each decide a slope than there was time to try. ")
                + "Merge small levels, or use Prior.Normal.";
    }

    /// <summary>The same from the coefficients at both, and how much lower the second is.</summary>
    public static string OfSecondMaximum(Mode mode, double[] here, double[] there, double fall)
    {
        int j = MostMoved(mode, here, there);
        string name = Quoted.Text(mode.Likelihood.Model.CoefficientNames()[j]);
        return Invariant($"The {ObjectiveOf(mode)} has a second maximum, lower by {fall:G3} in logs, ")
            + Invariant($"where {name} is {there[j]:G4} and not {here[j]:G4}. ")
            + "No one estimate and standard error describes both: "
            + "look for outliers, or for a prior that conflicts with the data.";
    }

    private static string ObjectiveOf(Mode mode) => mode.Prior is null ? "likelihood" : "posterior";

    /// <summary>The next highest maximum that matters, and how much lower its log density is.</summary>
    private static (Solution? Rival, double Fall) NearestRival(Mode mode)
    {
        List<(Solution Rival, double Fall)> rivals =
            [.. mode.Solution.Rivals.Select(rival => (rival, FallTo(mode, rival)))];
        if (mode.AtOtherDispersion is { } other)
        {
            rivals.Add((other.Solution, mode.JointHeight() - other.JointHeight()));
        }

        return rivals.Where(rival => rival.Fall < NegligibleFall).OrderBy(rival => rival.Fall).FirstOrDefault();
    }

    /// <summary>An estimated dispersion would be larger at the other solution, which softens the fall.</summary>
    private static double FallTo(Mode mode, Solution other)
    {
        double fall = mode.Solution.Lead(other) / mode.Dispersion, freedom = mode.TestDegreesOfFreedom;
        return double.IsFinite(freedom) ? freedom / 2 * Special.Log1p(2 * fall / freedom) : fall;
    }

    /// <summary>The coefficient that differs by the most standard errors. An intercept only follows others.</summary>
    private static int MostMoved(Mode mode, double[] here, double[] there)
    {
        Basis basis = mode.Solution.Posterior.Basis;
        double[]? covariance = mode.Solution.Information?.Inverse();
        double[]? errors = covariance is null ? null : basis.StandardErrorsToUser(covariance, mode.Family.Predictors);
        bool IsIntercept(int j) => mode.Likelihood.Model.Encoding.IsIntercept(j % basis.UserColumns);
        double Distance(int j) =>
            here[j] == there[j] ? 0 : Math.Abs(here[j] - there[j]) / (errors?[j] ?? Math.Abs(here[j]));
        return Enumerable.Range(0, here.Length).MaxBy(j => (IsIntercept(j) ? 0.1 : 1) * Distance(j));
    }

    /// <summary>
    /// Jeffreys' prior and the reference prior add events to a level whatever its exposure, so a small one without any
    /// gets a high rate.
    /// </summary>
    private static string? OfEmptyLevels(Mode mode, Execution execution)
    {
        bool addsEvents = mode.Prior is { IsInformative: false, CoversSmooths: false };
        bool hasRates = mode.Family is { HasParts: false, Link.IsMultiplicative: true, Definition.HasTrials: false };
        if (!addsEvents || !hasRates || mode.Solution.Status != FitStatus.Converged)
        {
            return null;
        }

        Observations data = mode.Likelihood.Sample.Data;
        EmptyLevel[] levels = [.. EmptyLevels.Of(mode.Likelihood.Sample).Where(level => level.Rows.Length < data.Rows)];
        if (levels.Length == 0)
        {
            return null;
        }

        double[] weights = data.Responses.Weights;
        double[] predictors = mode.Unmerged.OnSample.Predictors(mode.Solution.Point, execution);
        double Exposure(IEnumerable<int> rows) => rows.Sum(row => weights[row] * Math.Exp(data.Offset?[row] ?? 0));
        double[] totals = mode.Likelihood.Sum(new EventsAndExposure(), execution);
        double overall = totals[0] / totals[1];
        double Multiple(EmptyLevel level) =>
            level.Rows.Sum(row => weights[row] * Math.Exp(predictors[row])) / Exposure(level.Rows) / overall;
        EmptyLevel[] raised = [.. levels.Where(level => Multiple(level) > RateMultiple)];
        if (raised.Length == 0)
        {
            return null;
        }

        string places = EmptyLevels.Join([.. raised.Select(level => level.Description)]);
        double highest = raised.Max(Multiple);
        return Invariant($"{places}, yet the prior gives up to {highest:G3} times the overall rate there, ")
            + $"because it adds events however small the exposure. {mode.Family.Definition.SeparationRemedy}.";
    }

    /// <summary>A pattern that loses weight and keeps its total has its mean raised.</summary>
    private static string? OfLostWeight(Mode mode)
    {
        WeightLimit? limit = mode.Prior?.PseudoData?.WeightLimit;
        if (limit?.ShareTakenAt(mode.Solution.Posterior.Dispersion) is not (> LostShare and double share))
        {
            return null;
        }

        return Invariant($"The prior takes away {100 * share:F0}% of the weight of the pattern of {limit.Pattern}, ")
            + Invariant($"which can raise its mean {1 / (1 - share):G3} times. ")
            + "With so few rows, use Prior.Normal or no prior.";
    }

    private sealed record EventsAndExposure : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            (_, (double[][] totals, double[] weights), double[]? offset) = rows.Data;
            double exposure = weights.Select((weight, row) => weight * Math.Exp(offset?[row] ?? 0)).Sum();
            return [Vectors.Sum(totals[0]), exposure];
        }
    }
}
