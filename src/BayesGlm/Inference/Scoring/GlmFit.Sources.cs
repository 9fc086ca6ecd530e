using BayesGlm.Predicting;
using BayesGlm.Text.Json;

namespace BayesGlm;

// A path and a writer cannot be mistaken for each other.
#pragma warning disable RS0026

public sealed partial class GlmFit
{
    /// <summary>
    /// Writes as CSV what <see cref="Predict(Dataset)"/> gives for each row of a source, in order, in a column named
    /// <c>prediction</c>. A family with categories has a column such as <c>probability:low</c> for each. A missing
    /// value is written as NA.
    /// </summary>
    /// <param name="source">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <param name="path">The file to create or replace. If the work fails, an existing file stays whole.</param>
    /// <param name="options">The columns of the source to write too.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or the file is one of the source's.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WritePredictions(
        DataSource source,
        string path,
        PredictionCsvOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source is { Host: null, Files: { } files } && files.Includes(path))
        {
            throw new GlmException($"The predictions would replace '{path}', which is one of the source's files. "
                + "Give a path that its pattern does not match.");
        }

        SavedFile.ReplaceText(path, writer => WritePredictions(source, writer, options, cancellationToken));
    }

    /// <inheritdoc cref="WritePredictions(DataSource, string, PredictionCsvOptions, CancellationToken)"/>
    /// <param name="source">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <param name="writer">Where to write. It is left open, and after a fault holds the lines written before.</param>
    /// <param name="options">The columns of the source to write too.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public void WritePredictions(
        DataSource source,
        TextWriter writer,
        PredictionCsvOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(writer);
        string[] carried = [.. options?.Columns ?? []];
        if (Array.Exists(carried, name => name is null))
        {
            throw new GlmException("A name in Columns is null. Leave it out.");
        }

        PredictionCsv.Write(
            WithoutCovariance().Predictor, source, writer, carried, Execution.Of(null, cancellationToken));
    }
}
