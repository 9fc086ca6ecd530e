namespace BayesGlm.Data.Streaming;

/// <summary>A file's size and time of writing, which show that it has changed while it was being read.</summary>
internal readonly record struct FileStamp(long Length, DateTime Written)
{
    public static FileStamp Of(FileStream file) => new(file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));

    /// <summary>
    /// Reads a file, which must have the given stamp, if any, and keep it. Faults are told with the file's title.
    /// </summary>
    public static FileStamp Read(string path, string title, FileStamp? earlier, Action<FileStream> read)
    {
        // A spreadsheet that has the file open holds it for writing.
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (!file.CanSeek)
        {
            throw new GlmException($"{title} is a pipe, which cannot be read twice. Save its rows to a file.");
        }

        FileStamp stamp = earlier ?? Of(file);
        try
        {
            if (stamp == Of(file))
            {
                read(file);
            }
        }
        catch (GlmException fault)
        {
            throw stamp != Of(file) ? SourceFingerprint.Changed(title)
                : fault.Message.Contains(title, StringComparison.Ordinal) ? new(fault.Message, fault)
                : new($"In {title}: {fault.Message}", fault);
        }

        return stamp == Of(file) ? stamp : throw SourceFingerprint.Changed(title);
    }
}
