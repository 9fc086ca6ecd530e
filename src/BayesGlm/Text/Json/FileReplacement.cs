namespace BayesGlm.Text.Json;

/// <summary>
/// Replaces a file, or the one that it links to, so that a failure such as a full disk leaves what was there.
/// </summary>
internal static class FileReplacement
{
    public static void Write(string path, Action<Stream> write)
    {
        var file = new FileInfo(path);
        FileInfo target = file.LinkTarget is null
            ? file
            : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        bool hasContent = target is { Exists: true, Length: > 0 };

        // A device or a pipe, such as /dev/stdout, looks like an empty file, and renaming would put a plain file in its
        // place.
        if (file.Exists && !hasContent)
        {
            WriteInPlace(path, write);
        }
        else
        {
            WriteAndRename(target, write);
        }
    }

    private static void WriteInPlace(string path, Action<Stream> write)
    {
        using var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        try
        {
            write(stream);
        }
        catch
        {
            if (stream is { CanSeek: true, Length: > 0 })
            {
                stream.SetLength(0);
            }

            throw;
        }
    }

    private static void WriteAndRename(FileInfo target, Action<Stream> write)
    {
        string temporary = Path.Join(target.DirectoryName, Path.GetRandomFileName() + ".tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && target.Exists)
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, target.UnixFileMode);
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target.FullName, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
