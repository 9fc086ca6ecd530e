using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Decides whether every draw needs a search for its highest maximum, which costs some fifty climbs. A second maximum
/// shows in far more draws than it wins, so a few trial draws tell.
/// </summary>
internal static class SecondMaxima
{
    public const string Warning = "Under some weights there is a second maximum, "
        + "and the data are too large to search every draw for the highest. "
        + "The draws stay near the full fit, so the intervals may be too narrow. "
        + "Look for outliers, or use the usual link with Prior.Normal.";

    /// <summary>Up to this many rows times coefficients, a search in every draw is affordable.</summary>
    private const int Small = 20_000;

    private const int TrialDraws = 48, TrialDrawsOfLargeData = 8;

    public static bool CanSearchEachDraw(DrawPlan plan) => plan.Posterior.Rows.Count * plan.Posterior.Size <= Small;

    /// <summary>
    /// The trials are the same however many draws are asked for, so that a longer run begins with the draws of a
    /// shorter one.
    /// </summary>
    public static bool Occur(Mode mode, DrawPlan plan, DrawTable table, Execution execution)
    {
        if (!plan.Posterior.MayHaveSeveralMaxima)
        {
            return false;
        }

        Solution Trial(int draw) => new DrawFitter(plan, table, execution.Cancellation).Try(draw);
        bool HasCloseRival(Solution best) =>
            best.Rivals.Any(rival => best.Lead(rival) < ModeWarnings.NegligibleFall * mode.Dispersion);

        bool occur = HasCloseRival(mode.Solution);
        plan.Threads.AcrossDraws.ForEach(CanSearchEachDraw(plan) ? TrialDraws : TrialDrawsOfLargeData, (_, draw) =>
        {
            if (!Volatile.Read(ref occur) && HasCloseRival(Trial(draw)))
            {
                Volatile.Write(ref occur, true);
            }
        });
        return occur;
    }
}
