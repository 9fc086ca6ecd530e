namespace BayesGlm;

/// <summary>No maximum was reached.</summary>
public sealed class ConvergenceException : GlmException
{
    internal ConvergenceException(params string[] sentences)
        : base(string.Join(' ', sentences))
    {
    }
}
