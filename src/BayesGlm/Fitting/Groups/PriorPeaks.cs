using BayesGlm.Fitting.Maximiser;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Looks for the other maxima that a prior with long tails can make. Either it gives way to the data, or it prevails
/// and the spreads grow to make up for that. So each start comes from a climb under a prior that forces the choice.
/// </summary>
internal static class PriorPeaks
{
    /// <summary>A prior has given way if its function misses by more scales than this.</summary>
    private const double InTail = 3;

    /// <summary>It may have prevailed if the function keeps this variance, in squared scales.</summary>
    private const double Undecided = 0.1;

    /// <summary>A normal prior this many times wider leaves a function to the data.</summary>
    private const double Widening = 1e4;

    private const int MostPinned = 8, Steps = 40;

    /// <summary>The highest maximum, with the next as its rival.</summary>
    /// <param name="first">A maximum, or the end of a climb that failed.</param>
    /// <param name="search">The search that found it.</param>
    /// <param name="finish">Polishes and describes a summit.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static GroupedMode Highest(
        GroupedMode first, SpreadSearch search, Func<Summit, GroupedMode> finish, Execution execution)
    {
        GroupedPosterior posterior = search.Laplace.Posterior;
        PriorTerms prior = posterior.Population.Prior;
        PenaltyRow[] rows = [.. prior.Each.Where(term => !term.IsConcave).SelectMany(term => term.Confined)];
        List<GroupedMode> found = [first];
        GroupedMode Best() => found.MaxBy(mode => (mode.IsMaximum, mode.Summit.Value))!;

        if (rows.Any(row => !first.IsMaximum || VarianceAt(first, row) > Undecided))
        {
            var wide = new NormalTerm(Array.ConvertAll(rows, Widened));
            TryBy(new([.. prior.Each.Where(term => term.IsConcave || term.Confined is []), wide]));
        }

        // The smaller a miss, the less it costs the data to close it.
        double Distance(PenaltyRow row) => found.Max(mode => Math.Abs(MissAt(mode.Summit, row)));
        IEnumerable<PenaltyRow> yielding = rows.Where(row => !first.IsMaximum || Distance(row) > InTail);
        foreach (PenaltyRow row in yielding.OrderBy(Distance).Take(MostPinned).ToArray())
        {
            TryBy(prior.With(new NormalTerm([row])));
        }

        GroupedMode best = Best();
        IEnumerable<GroupedMode> rivals = found.Where(mode => mode != best && mode.IsMaximum);
        return best with { Rival = rivals.MaxBy(mode => mode.Summit.Value)?.Summit ?? best.Summit.Rival };

        void TryBy(PriorTerms forcing)
        {
            GroupedPosterior forced = posterior with { Population = posterior.Population with { Prior = forcing } };
            if (From(new(forced, Steps, execution), Best().Summit) is { IsPole: false } start
                && From(search, start) is { IsPole: false, Outcome: Outcome.Converged } end
                && !found.Exists(known => known.IsMaximum && rows.All(row => IsNear(known, end, row))))
            {
                found.Add(finish(end with { IsBesidePole = first.Summit.IsBesidePole }));
            }
        }

        bool IsNear(GroupedMode known, Summit end, PenaltyRow row) =>
            Math.Pow(MissAt(known.Summit, row) - MissAt(end, row), 2) < VarianceAt(known, row);

        double MissAt(Summit summit, PenaltyRow row) =>
            Entry.Dot(posterior.Population.Parameters.ToWorking(row.Coefficients), summit.Effects.Point) - row.Target;

        double VarianceAt(GroupedMode mode, PenaltyRow row) =>
            row.Variance(posterior.Population.Parameters, mode.Covariance, posterior.Coefficients);
    }

    private static PenaltyRow Widened(PenaltyRow row) => new(
        Array.ConvertAll(row.Coefficients, entry => new Entry(entry.Index, entry.Value / Widening)),
        row.Target / Widening);

    /// <summary>Under REML the coefficients are among the effects, and not in the summit's own point.</summary>
    private static Summit? From(SpreadSearch search, Summit start)
    {
        int coefficients = search.Laplace.Posterior.Coefficients;
        search.Laplace.Effects.Anchor = start.Effects;
        return search.From([.. start.Effects.Point[..coefficients], .. start.Point[coefficients..]], start.Held);
    }
}
