using BayesGlm.Design;
using BayesGlm.Formulas;

namespace BayesGlm.Tests.Formulas;

/// <summary>Encodes data as a model does, and writes designs out in full.</summary>
internal static class Designs
{
    public static Dataset Rows { get; } = Dataset.ReadCsv(Repository.TestFile("Formulas/Fixtures/rows.csv"));

    public static Dataset NewRows { get; } = Dataset.ReadCsv(Repository.TestFile("Formulas/Fixtures/new-rows.csv"));

    public static ModelFrame Bind(string formula, Dataset? data = null) => new(formula, data ?? Rows, []);

    public static (DesignEncoding Encoding, DesignMatrix Design) Encode(string formula, Dataset? data = null, Contrasts? contrasts = null)
    {
        ModelFrame frame = Bind(formula, data);
        int[]? complete = frame.Incomplete?.Index().Where(row => !row.Item).Select(row => row.Index).ToArray();
        return frame.Encode(complete, contrasts ?? Contrasts.Treatment);
    }

    public static double[][] Dense(this DesignMatrix design) => [.. Enumerable.Range(0, design.Rows).Select(row =>
    {
        double[] values = new double[design.Columns];
        design.CopyRow(row, values);
        return values;
    })];
}
