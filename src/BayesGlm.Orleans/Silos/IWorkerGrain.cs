namespace BayesGlm.Silos;

/// <summary>
/// Holds one partition, or one model's draws, for one client, and carries out its orders in turn. No call waits for
/// long or carries more than a piece of a message, and any call may be repeated.
/// </summary>
[Alias("BayesGlm.Worker")]
internal interface IWorkerGrain : IGrainWithGuidKey
{
    /// <summary>Starts the lease.</summary>
    [Alias(nameof(Open))]
    Task<Greeting> Open();

    /// <summary>Gives a piece of an order. The last piece starts the work, and is answered as a poll is.</summary>
    [Alias(nameof(Post))]
    Task<Reply> Post(long order, int offset, int length, [Immutable] byte[] piece, TimeSpan wait);

    /// <summary>Waits so long for the answer to an order, and gives a piece of it.</summary>
    [Alias(nameof(Poll))]
    Task<Reply> Poll(long order, int offset, TimeSpan wait);

    [Alias(nameof(Renew))]
    Task Renew();

    /// <summary>Stops the work, and frees the memory and the file.</summary>
    [Alias(nameof(Close))]
    Task Close();
}

/// <summary>A silo as its clients know it. It has no threads if BayesGlm was not added to it.</summary>
[GenerateSerializer, Immutable, Alias("BayesGlm.Greeting")]
internal sealed record Greeting(SiloAddress Silo, int Threads, TimeSpan Lease, string Version)
{
    public static string OwnVersion { get; } = typeof(Glm).Assembly.GetName().Version!.ToString(3);
}

internal enum ReplyKind
{
    /// <summary>The worker holds nothing: its silo was lost, or its lease ran out.</summary>
    Lost,
    Working,
    Answer,
    Fault,
}

/// <summary>A piece of a message that has the given length in all.</summary>
[GenerateSerializer, Immutable, Alias("BayesGlm.Reply")]
internal sealed record Reply(ReplyKind Kind, int Length = 0, byte[]? Piece = null)
{
    /// <summary>Well within Orleans' limit on a message, and short enough not to hold up its probes.</summary>
    public const int MostInPiece = 1 << 22;

    public static byte[] PieceOf(byte[] message, int offset) => offset == 0 && message.Length <= MostInPiece
        ? message
        : message.AsSpan(offset, Math.Min(MostInPiece, message.Length - offset)).ToArray();
}
