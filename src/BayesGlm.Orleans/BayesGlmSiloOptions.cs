namespace BayesGlm;

/// <summary>What a silo gives to the fits of its clients. No client can change it.</summary>
public sealed class BayesGlmSiloOptions
{
    /// <summary>The most threads at work for all clients together. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>The folder for the partitions' temporary files. By default it is the system's.</summary>
    public string? TemporaryFolder { get; init; }

    /// <summary>How long a client may be silent before its memory and files are freed. By default, a minute.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromMinutes(1);
}
