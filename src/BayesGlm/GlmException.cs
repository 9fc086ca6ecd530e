namespace BayesGlm;

/// <summary>A fault in the data or the model. The message names the place, the cause and the remedy.</summary>
public class GlmException : Exception
{
    internal GlmException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Formats the numbers in a message alike in every culture.</summary>
    internal static GlmException Of(FormattableString message) => new(FormattableString.Invariant(message));
}
