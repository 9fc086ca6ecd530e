namespace BayesGlm.Tests;

/// <summary>Finds the checkout's files, so that tests read data and fixtures where they are kept.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a sample data set, such as "ingots".</summary>
    public static string SampleData(string name) => Path.Combine(Root, "samples", "data", name + ".csv");

    /// <summary>The path of a file under the test project.</summary>
    public static string TestFile(string relativePath) => Path.Combine(Root, "tests", "BayesGlm.Tests", relativePath);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "BayesGlm.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
