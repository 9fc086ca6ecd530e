namespace BayesGlm.Tests.Fitting;

internal static class Refusal
{
    /// <summary>Asserts a <see cref="GlmException"/> whose message holds each of the words.</summary>
    public static void Mentions(Func<object> action, params string[] words)
    {
        string message = Assert.ThrowsAny<GlmException>(action).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.OrdinalIgnoreCase));
    }
}
