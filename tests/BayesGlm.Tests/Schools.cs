namespace BayesGlm.Tests;

/// <summary>Two samples of California schools.</summary>
internal static class Schools
{
    public static Dataset Clustered { get; } = Dataset.ReadCsv(Repository.SampleData("api-clustered"));

    /// <summary>With the sampling weight w: the stratum's size over its rows.</summary>
    public static Dataset Stratified { get; } = Weighted(Dataset.ReadCsv(Repository.SampleData("api-stratified")));

    private static Dataset Weighted(Dataset data) =>
        data.With("w", data.Rows.Select(row => row.Number("stratum_size") / data.Rows.Count(other => other.Text("stratum") == row.Text("stratum"))).ToArray());
}
