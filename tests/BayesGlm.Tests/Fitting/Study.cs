namespace BayesGlm.Tests.Fitting;

/// <summary>A small simulated data set with a response for every family.</summary>
internal static class Study
{
    public static Dataset Data { get; } = Dataset.ReadCsv(Repository.TestFile("Fitting/Fixtures/study.csv"));

    public static Dataset Take(IReadOnlyList<int> rows) => Data.ColumnNames.Aggregate(Dataset.Empty, (taken, name) =>
        name is "g" or "choice" ? taken.With(name, Pick(Data.Texts(name), rows)) : taken.With(name, Pick(Data.Numbers(name), rows)));

    public static Dataset Repeated(int times) => Take([.. Enumerable.Range(0, times * Data.RowCount).Select(i => i % Data.RowCount)]);

    private static IEnumerable<T> Pick<T>(T[] values, IReadOnlyList<int> rows) => rows.Select(row => values[row]);
}
