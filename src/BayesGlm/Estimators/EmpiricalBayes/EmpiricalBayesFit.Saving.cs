using BayesGlm.Estimators.EmpiricalBayes;
using BayesGlm.Text.Json;

namespace BayesGlm;

public sealed partial class EmpiricalBayesFit
{
    /// <summary>
    /// Reads a fit that <see cref="Save(string)"/> wrote. It shrinks and predicts bit for bit as the original does.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <exception cref="GlmException">
    /// The file is cut short, damaged, of another kind, or from a newer version.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static EmpiricalBayesFit Load(string path) =>
        SavedFile.Read(path, nameof(EmpiricalBayesFit), EmpiricalBayesJson.Read, EmpiricalBayesJson.Features);

    /// <inheritdoc cref="Load(string)"/>
    /// <param name="stream">Read from its position to its end, and left open.</param>
    public static EmpiricalBayesFit Load(Stream stream) =>
        SavedFile.Read(stream, nameof(EmpiricalBayesFit), EmpiricalBayesJson.Read, EmpiricalBayesJson.Features);

    /// <summary>The same fit with no <see cref="Rows"/>, for a small file that tells nothing of any one unit.</summary>
    public EmpiricalBayesFit WithoutRows() => new(State with { Rows = new([]) });

    /// <summary>
    /// Writes the fit as JSON, with its encoding and its <see cref="Rows"/>. If the write fails, an existing file stays
    /// whole.
    /// </summary>
    /// <param name="path">The file to create or replace.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => SavedFile.Replace(path, Save);

    /// <summary>Writes the fit as JSON, with its encoding and its <see cref="Rows"/>.</summary>
    /// <param name="stream">Where to write. It is left open.</param>
    public void Save(Stream stream) =>
        SavedFile.Write(stream, nameof(EmpiricalBayesFit), writer => EmpiricalBayesJson.Write(writer, this));
}
