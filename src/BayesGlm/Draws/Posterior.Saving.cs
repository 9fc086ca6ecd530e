using BayesGlm.Draws;
using BayesGlm.Text.Json;

namespace BayesGlm;

public sealed partial class Posterior
{
    /// <summary>
    /// Reads draws that <see cref="Save(string)"/> wrote. They summarise and predict bit for bit as the original does.
    /// </summary>
    /// <inheritdoc cref="GlmFit.Load(string)"/>
    public static Posterior Load(string path) =>
        SavedFile.Read(path, nameof(Posterior), PosteriorJson.Read, PosteriorJson.Features);

    /// <inheritdoc cref="Load(string)"/>
    /// <param name="stream">Read from its position to its end, and left open.</param>
    public static Posterior Load(Stream stream) =>
        SavedFile.Read(stream, nameof(Posterior), PosteriorJson.Read, PosteriorJson.Features);

    /// <summary>
    /// Writes every draw as JSON, with the encoding and none of the rows. A failed write leaves an existing file whole.
    /// </summary>
    /// <inheritdoc cref="GlmFit.Save(string)"/>
    public void Save(string path) => SavedFile.Replace(path, Save);

    /// <summary>Writes every draw as JSON, with the model's encoding and none of the rows.</summary>
    /// <param name="stream">Where to write. It is left open.</param>
    public void Save(Stream stream) =>
        SavedFile.Write(stream, nameof(Posterior), writer => PosteriorJson.Write(writer, this));
}
