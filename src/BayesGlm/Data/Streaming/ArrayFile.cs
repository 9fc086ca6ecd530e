using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// A temporary file of arrays, which several threads may use at once. No other user can open it, and the system
/// removes it however the process ends.
/// </summary>
internal sealed class ArrayFile : IDisposable
{
    private const string Remedy = "set SourceOptions.TemporaryFolder to";

    private readonly string folder;
    private readonly long diskBytes;
    private readonly FileStream stream;
    private readonly SafeFileHandle handle;
    private long length;

    public ArrayFile(string? folder = null, long diskBytes = long.MaxValue)
    {
        (this.folder, this.diskBytes) = (folder ?? Path.GetTempPath(), diskBytes);
        try
        {
            stream = Create(Path.Combine(this.folder, $"bayesglm-{Guid.NewGuid():N}.tmp"));
            handle = stream.SafeFileHandle;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string fault = Directory.Exists(this.folder) ? cause.Message : "There is no such folder.";
            throw new GlmException(
                $"A temporary file cannot be made in '{this.folder}'. {fault} "
                + $"Make it writable, or {Remedy} a folder that is.",
                cause);
        }
    }

    public long Length => Interlocked.Read(ref length);

    /// <summary>Writes the values, and gives the position of their first byte.</summary>
    public long Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        long position = Interlocked.Add(ref length, bytes.Length) - bytes.Length;
        try
        {
            if (position + bytes.Length > diskBytes)
            {
                throw new IOException("No space is left.");
            }

            RandomAccess.Write(handle, bytes, position);
            return position;
        }

        // The runtime reports a limit on the size of files as an argument out of range.
        catch (Exception cause) when (cause is IOException or ArgumentOutOfRangeException)
        {
            throw new GlmException(
                Invariant($"The temporary file in '{folder}' cannot grow past {position / 1e6:N1} MB: ")
                + $"the disk seems to be full. Free some space, or {Remedy} a folder on a larger disk.",
                cause);
        }
    }

    public void Read<T>(long position, Span<T> values)
        where T : unmanaged
    {
        for (Span<byte> rest = MemoryMarshal.AsBytes(values); !rest.IsEmpty;)
        {
            int count = RandomAccess.Read(handle, rest, position);
            position += count > 0 ? count : throw new EndOfStreamException("The temporary file has been cut short.");
            rest = rest[count..];
        }
    }

    public void Dispose() => stream.Dispose();

    private static FileStream Create(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new(path, options);
        }

        // A file without a name lasts only as long as its handle.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var created = new FileStream(path, options);
        File.Delete(path);
        return created;
    }
}
