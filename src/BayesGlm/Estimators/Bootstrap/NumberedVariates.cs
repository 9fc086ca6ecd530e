namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// For each point, a gamma variate of mean 1 that depends on a draw's key and the point's number alone. Any batch of a
/// source can then work out its own, and none is stored.
/// </summary>
internal sealed class NumberedVariates(Support support)
{
    /// <summary>So few points are cheap to list, and take their variates in turn from the draw's stream.</summary>
    public const int MostListed = 4096;

    private readonly bool areRows = support.Numbers is null && !support.Counts.AsSpan().ContainsAnyExcept(1);

    [MethodImpl(Lanes.Hot)]
    public void Fill(ulong key, Span<double> variates)
    {
        var spare = new RandomStream(0, 0);
        if (areRows)
        {
            RandomStream.FillExponential(key, support.First, variates, spare);
            return;
        }

        for (int point = 0; point < variates.Length; point++)
        {
            (long number, double count) = (support.NumberOf(point), support.Counts[point]);
            if (count == 1)
            {
                RandomStream.FillExponential(key, number, variates.Slice(point, 1), spare);
            }
            else
            {
                variates[point] = DirichletMultipliers.Multiplier(spare.Restart(key, number), count);
            }
        }
    }
}
