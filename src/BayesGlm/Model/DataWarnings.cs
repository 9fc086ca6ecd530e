namespace BayesGlm.Model;

/// <summary>What reading the data left to say about the rows and columns that a model uses.</summary>
internal static class DataWarnings
{
    public static IEnumerable<string> Of(Likelihood likelihood) => [];
}
