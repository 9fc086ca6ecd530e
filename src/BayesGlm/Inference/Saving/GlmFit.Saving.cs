using BayesGlm.Inference.Saving;
using BayesGlm.Text.Json;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>Reads a fit that <see cref="Save(string)"/> wrote. It predicts bit for bit as the original.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="GlmException">
    /// The file is cut short, damaged, of another kind, or from a newer version.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static GlmFit Load(string path) => SavedFile.Read(path, nameof(GlmFit), FitJson.Read, FitJson.Features);

    /// <inheritdoc cref="Load(string)"/>
    /// <param name="stream">Read from its position to its end, and left open.</param>
    public static GlmFit Load(Stream stream) => SavedFile.Read(stream, nameof(GlmFit), FitJson.Read, FitJson.Features);

    /// <summary>
    /// The same fit without the covariance of its coefficients, so that its file and its memory grow with their number
    /// and not with its square. It predicts and scores as before, and keeps the standard errors and any group effects
    /// with theirs. Whatever needs the covariance throws.
    /// </summary>
    public GlmFit WithoutCovariance() => new(State with
    {
        Estimates = State.Estimates with
        {
            Covariance = [],
            ModelCovariance = null,
            CovarianceSlopes = null,
            Groups = State.Estimates.Groups?.WithoutCovariance(),
        },
        StandardErrorsAlone = [.. Coefficients.Select(coefficient => coefficient.StandardError)],
        FreedomsAlone = State.HasOwnFreedoms ? [.. Coefficients.Select(each => each.DegreesOfFreedom)] : null,
    });

    /// <summary>
    /// Writes the fit as JSON, with its encoding and none of the rows. If the write fails, an existing file stays
    /// whole.
    /// </summary>
    /// <param name="path">The file to create or replace.</param>
    /// <exception cref="GlmException">The file would exceed 1 GB.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => SavedFile.Replace(path, Save);

    /// <summary>Writes the fit as JSON, with its encoding and none of the rows.</summary>
    /// <param name="stream">Where to write. It is left open.</param>
    public void Save(Stream stream) => SavedFile.Write(stream, nameof(GlmFit), writer => FitJson.Write(writer, this));
}
