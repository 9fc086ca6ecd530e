namespace BayesGlm.Tests.Correlated;

/// <summary>The data sets and models that the tests of working correlations share.</summary>
internal static class CorrelatedData
{
    public const WorkingCorrelation Exchangeable = WorkingCorrelation.Exchangeable, Autoregressive = WorkingCorrelation.Autoregressive;

    public static Dataset MadeUp { get; } = Dataset.ReadCsv(Fixture("made-up.csv"));

    public static Dataset Ohio { get; } = Dataset.ReadCsv(Fixture("ohio.csv"));

    public static Glm Timed => Clustered("events ~ x", Autoregressive, Family.Poisson(), times: "visit");

    public static Glm Clustered(
        string formula, WorkingCorrelation correlation, Family? family = null, Dataset? data = null, Weights? weights = null, string? times = null) =>
        Glm.FromFormula(
            formula, data ?? MadeUp, family ?? Family.Normal(), new() { Clusters = "id", WorkingCorrelation = correlation, Weights = weights, Times = times });

    /// <summary>The responses of clusters, and nothing else.</summary>
    public static Dataset Responses(params double[][] clusters) => Dataset.Empty
        .With("id", clusters.SelectMany((rows, id) => rows.Select(_ => (double)id)))
        .With("y", clusters.SelectMany(rows => rows));

    /// <summary>The given rows of the made-up data, in the given order.</summary>
    public static Dataset Picked(int[] rows) => ((string[])["id", "visit", "x", "y", "events"])
        .Aggregate(Dataset.Empty, (data, name) => data.With(name, rows.Select(MadeUp.Numbers(name).ToArray().ElementAt)));

    public static void Alike(GlmFit fit, GlmFit expected)
    {
        Fits.Match(fit, expected);
        Close.Relative(expected.ClusterCorrelation!.Value, fit.ClusterCorrelation!.Value);
    }

    public static string Fixture(string file) => Repository.TestFile(Path.Combine("Correlated", "Fixtures", file));
}
