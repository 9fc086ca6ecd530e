namespace BayesGlm;

/// <summary>A fault in the data or the model. The message names the place, the cause and the remedy.</summary>
public class GlmException : Exception
{
    internal GlmException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Joins the parts of a message with spaces, and formats its numbers alike in every culture.</summary>
    internal static GlmException Of(params FormattableString[] parts) =>
        new(string.Join(' ', parts.Select(FormattableString.Invariant)));
}
