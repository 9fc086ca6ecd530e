namespace BayesGlm.Model;

/// <summary>
/// One number for a cluster or a whole stratum, which is the same in every batch. A stratum's is negative. The same
/// label in another stratum is another cluster.
/// </summary>
internal static class SurveyKey
{
    public static long OfStratum(int stratum) => ~stratum;

    public static long OfCluster(int stratum, int label) => ((long)stratum << 32) | (uint)label;

    /// <summary>That of a row's cluster; without clusters, the row's own place among those in use.</summary>
    public static long OfUnit(Likelihood rows, int row) => rows.Clusters is { } clusters
        ? OfCluster(rows.Strata?.Codes[row] ?? 0, clusters.Codes[row])
        : rows.FirstRow + row;

    public static bool IsStratum(long key) => key < 0;

    public static int StratumOf(long key) => (int)(IsStratum(key) ? ~key : key >> 32);
}
