namespace BayesGlm;

/// <summary>What is written beside the predictions for a source.</summary>
public sealed class PredictionCsvOptions
{
    /// <summary>
    /// Columns of the source, such as an id, that come first in each line; by default none. Codes such as 007 in a CSV
    /// file keep their zeros only if <see cref="CsvOptions.TextColumns"/> names them.
    /// </summary>
    public IReadOnlyList<string> Columns { get; init; } = [];
}
