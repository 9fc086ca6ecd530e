namespace BayesGlm.Samples;

/// <summary>The files of samples/data, which the build copies beside the program.</summary>
internal static class SampleData
{
    public static Dataset Read(string name) => Dataset.ReadCsv(Path.Combine(AppContext.BaseDirectory, "data", name + ".csv"));
}
