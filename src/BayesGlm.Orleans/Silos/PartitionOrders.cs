using BayesGlm.Data.Streaming;

namespace BayesGlm.Silos;

/// <summary>A file, by its name within the folder of its pattern.</summary>
internal sealed record ListedFile(string Name, long Bytes);

/// <summary>Expands a pattern.</summary>
internal sealed record ListFiles(FileSet Files) : Order<ListedFile[]>
{
    protected override ListedFile[] Run(Bench bench, Execution execution)
    {
        // The folder comes first, so that no error tells what lies outside.
        AllowedFolders allowed = bench.Workshop.Folders;
        string folder = Files.Folder();
        allowed.Resolve(folder);
        return Array.ConvertAll(
            Files.Names(), name => new ListedFile(name, new FileInfo(allowed.Resolve(folder, name)).Length));
    }
}

/// <summary>Takes up one file as a partition, if it is as long as when it was listed.</summary>
internal sealed record HoldFile(FileSet Files, ListedFile File, int Index) : Order<bool>
{
    protected override bool Run(Bench bench, Execution execution)
    {
        var file = new FileInfo(bench.Workshop.Folders.Resolve(Files.Folder(), File.Name));
        Partition source = Files.Open(file.FullName, File.Name);
        if (!file.Exists)
        {
            throw GlmException.Of(
                $"The file {source.Title} is gone, or one of the silos cannot see it.",
                $"Every silo must have the same files in '{Files.Folder()}'.");
        }

        bench.Partition?.Dispose();
        bench.Partition = file.Length == File.Bytes
            ? new(Index, source, bench.Workshop.TemporaryFolder)
            : throw SourceFingerprint.Changed(source.Title);
        return true;
    }
}

/// <summary>Runs a job on the partition, which is one of so many that the silo holds of its source.</summary>
internal sealed record RunJob<TResult>(Job<TResult> Job, int Neighbours) : Order<TResult>
{
    public override int ThreadsOf(int all) => Math.Clamp(all / Math.Max(Neighbours, 1), 1, all);

    protected override TResult Run(Bench bench, Execution execution) => Job.Run(bench.Partition!, execution);
}
