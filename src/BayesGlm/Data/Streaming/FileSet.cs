namespace BayesGlm.Data.Streaming;

/// <summary>The files of a source as plain data, from which another machine can make the same partitions.</summary>
/// <param name="Format">"csv" or "parquet".</param>
/// <param name="Pattern">A path, in which *, ? and ** may stand.</param>
/// <param name="Csv">How text is read.</param>
internal sealed record FileSet(string Format, string Pattern, CsvOptions? Csv = null)
{
    /// <summary>The core cannot refer to the package, and finds it if the program has it.</summary>
    private const string ParquetType = "BayesGlm.Parquet.ParquetPartition, BayesGlm.Parquet";

    /// <summary>The folder that the pattern names before any wildcard. Every match lies beneath it.</summary>
    public string Folder() => FilePattern.FolderOf(Pattern);

    /// <summary>The names of the files within <see cref="Folder"/>, in order. Throws if there is none.</summary>
    public string[] Names() => FilePattern.Match(Pattern);

    /// <summary>Whether a file is among them, under that path.</summary>
    public bool Includes(string path) => File.Exists(path) && Names()
        .Select(name => Path.GetFullPath(name, Folder()))
        .Contains(Path.GetFullPath(path), OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : null);

    public Partition[] Partitions() => Partitions(Open);

    public Partition[] Partitions(Func<string, string, Partition> open) =>
        [.. Names().Select(name => open(Path.Combine(Folder(), name), name))];

    /// <summary>The partition that reads a path, and has the given name in messages. It opens nothing yet.</summary>
    public Partition Open(string path, string name) => Format switch
    {
        "csv" => new CsvPartition(path, name, Csv ?? new()),
        "parquet" => Type.GetType(ParquetType) is { } type
            ? (Partition)Activator.CreateInstance(type, path, name)!
            : throw new GlmException($"The program that is to read '{name}' needs the package BayesGlm.Parquet."),
        _ => throw new GlmException($"{Quoted.Text(Format)} is not a format of files. Use \"csv\" or \"parquet\"."),
    };
}
