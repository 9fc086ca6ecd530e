namespace BayesGlm.Silos;

/// <summary>An exception as plain data. The library's own arrive as themselves.</summary>
/// <param name="Type">The name of its type.</param>
/// <param name="Message">Its message, with the trace if it is a surprise.</param>
/// <param name="Details">The column and the level, if a level was not seen.</param>
internal sealed record Fault(string Type, string Message, string[]? Details = null)
{
    public static Fault Of(Exception exception) => exception switch
    {
        UnseenLevelException unseen =>
            new(nameof(UnseenLevelException), unseen.Message, [unseen.Column, unseen.Level]),
        ConvergenceException => new(nameof(ConvergenceException), exception.Message),
        GlmException => new(nameof(GlmException), exception.Message),
        IOException or UnauthorizedAccessException => new(nameof(IOException), exception.Message),
        OutOfMemoryException => new(nameof(OutOfMemoryException), ""),
        _ => new(nameof(Exception), exception.ToString()),
    };

    public Exception ToException(SiloAddress silo) => Type switch
    {
        nameof(UnseenLevelException) => new UnseenLevelException(Details![0], Details[1], Message),
        nameof(ConvergenceException) => new ConvergenceException(Message),
        nameof(GlmException) => new GlmException(Message.Replace(
            $"{nameof(SourceOptions)}.{nameof(SourceOptions.TemporaryFolder)}",
            $"the {nameof(BayesGlmSiloOptions.TemporaryFolder)} of the silo {silo.Endpoint}")),
        nameof(IOException) => new IOException($"On the silo {silo.Endpoint}: {Message}"),
        nameof(OutOfMemoryException) => new GlmException(
            $"The silo {silo.Endpoint} ran out of memory. Give it fewer Threads, or lower SourceOptions.BatchRows."),
        _ => new InvalidOperationException($"The silo {silo.Endpoint} failed: {Message}"),
    };
}
