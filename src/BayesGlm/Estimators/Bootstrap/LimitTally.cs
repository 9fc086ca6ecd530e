using BayesGlm.Fitting.Limits;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Counts the draws whose maximum is a limit of a family with parts. They keep their far but finite coefficients, since
/// infinite ones could not predict a row in which two cancel. Threads may share it.
/// </summary>
internal sealed class LimitTally(string[] names, int draws)
{
    private readonly bool[] isAffected = new bool[names.Length];
    private readonly SortedSet<string> meanings = new(StringComparer.Ordinal);
    private readonly Lock gate = new();
    private int count;

    public IEnumerable<string> Warnings => count == 0 ? [] :
    [
        Invariant($"In {count} of {draws} draws the maximum is a limit: in some or all of the rows ")
            + $"{string.Join(", or ", meanings)}. The values of {Quoted.List(Affected)} there stand for infinite or "
            + "unknown ones, so their means, SDs and outer quantiles mean nothing. Predictions and the other "
            + "coefficients hold. For finite draws, use Prior.WeaklyInformative.",
    ];

    private string[] Affected => [.. names.Where((_, j) => isAffected[j])];

    public void Add(Separation limit) => Add(new Limits(
        1,
        [.. limit.Meanings ?? ["the response is fitted exactly"]],
        [.. names.Select((_, j) => limit.Signs[j] != 0 || limit.Level!.Unknown[j])]));

    public void Add(Limits more)
    {
        lock (gate)
        {
            count += more.Count;
            meanings.UnionWith(more.Meanings);
            for (int j = 0; j < names.Length; j++)
            {
                isAffected[j] |= more.IsAffected[j];
            }
        }
    }

    /// <summary>Hands over the count so far, for a tally on another machine.</summary>
    public Limits Take()
    {
        lock (gate)
        {
            var taken = new Limits(count, [.. meanings], [.. isAffected]);
            count = 0;
            return taken;
        }
    }

    public sealed record Limits(int Count, string[] Meanings, bool[] IsAffected);
}
