using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>What all saved results share: a JSON object that starts with its format, version and kind, and ends with a checksum.</summary>
internal static class SavedFile
{
    private const string Format = "BayesGlm";
    private const int Version = 1;

    // The default escaping is for embedding in HTML, and would make the + and < of a formula unreadable.
    private static readonly JsonWriterOptions Readable = new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Nothing reaches the stream until the whole text is ready.</summary>
    public static void Write(Stream stream, string kind, Action<SavedWriter> writeMembers)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var body = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(body, Readable))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            json.WriteString("kind", kind);
            writeMembers(new SavedWriter(json));
            json.WriteEndObject();
        }

        using var document = JsonDocument.Parse(body.WrittenMemory);
        stream.Write(body.WrittenSpan[..^"\n}".Length]);
        stream.Write(Encoding.UTF8.GetBytes($",\n  \"{SavedChecksum.Name}\": \"{SavedChecksum.Of(document.RootElement)}\"\n}}\n"));
        stream.Flush();
    }

    /// <summary>Writes beside the file and then renames, so that a failure leaves an existing file whole.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        RequireNoFolder(path);
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string temporary = Path.Join(Path.GetDirectoryName(target), Path.GetRandomFileName() + ".tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (DirectoryNotFoundException exception)
        {
            throw new DirectoryNotFoundException($"Cannot save '{path}', because its folder does not exist.", exception);
        }
        catch (UnauthorizedAccessException exception)
        {
            throw new UnauthorizedAccessException($"Cannot save '{path}': permission is needed to replace it and to create a file in its folder.", exception);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    public static T Read<T>(string path, string kind, Func<SavedValue, T> read)
    {
        RequireNoFolder(path);

        // Sharing deletion lets a new model be saved over this one while it is being read.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return Read(stream, $"The file '{path}'", kind, read);
    }

    public static T Read<T>(Stream stream, string kind, Func<SavedValue, T> read)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(stream, "The stream", kind, read);
    }

    private static T Read<T>(Stream stream, string source, string kind, Func<SavedValue, T> read)
    {
        if (stream.CanSeek && stream.Length - stream.Position > Array.MaxLength / 2)
        {
            throw new GlmException($"{source} is too large to be a result that {Format} saved. Give it a file written by {kind}.Save.");
        }

        if (stream.CanSeek && stream.Length > 0 && stream.Position == stream.Length)
        {
            throw new GlmException($"{source} is at its end, so there is nothing to load. If it has just been written, set its Position to 0.");
        }

        using JsonDocument document = Parse(stream, source);
        JsonElement element = document.RootElement;
        if (!Intact(source, () => IsOurs(element)))
        {
            throw new GlmException($"{source} is JSON, but not a result that {Format} saved. Give it a file written by {kind}.Save.");
        }

        var root = new SavedValue(element, "");
        int version = Intact(source, () => root["version"].Integer(least: 1));
        if (version > Version)
        {
            throw GlmException.Of($"{source} has format version {version}, from a newer {Format}; this one reads up to version {Version}. Update the package.");
        }

        if (Intact(source, () => root[SavedChecksum.Name].Text() != SavedChecksum.Of(element)))
        {
            throw new GlmException($"{source} was damaged or edited after it was saved: its checksum does not match. Copy or save it again.");
        }

        string found = Intact(source, () => root["kind"].Text());
        return found == kind
            ? Intact(source, () => read(root))
            : throw new GlmException($"{source} holds a result of kind {Quoted.Text(found)}, not '{kind}'. Use the Load method of that type.");
    }

    private static void RequireNoFolder(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"'{path}' is a folder. Give the name of a file.");
        }
    }

    private static bool IsOurs(JsonElement root) => root.ValueKind == JsonValueKind.Object
        && root.TryGetProperty("format", out JsonElement format) && format.ValueKind == JsonValueKind.String && format.ValueEquals(Format);

    private static JsonDocument Parse(Stream stream, string source)
    {
        try
        {
            return JsonDocument.Parse(stream);
        }
        catch (JsonException exception)
        {
            throw new GlmException(
                FormattableString.Invariant($"{source} is not complete JSON (see line {exception.LineNumber + 1}): it was cut short, or is not a result that {Format} saved. Copy or save it again."),
                exception);
        }
    }

    private static T Intact<T>(string source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is GlmException or InvalidOperationException)
        {
            // JsonDocument reports text that is not valid Unicode late, as an InvalidOperationException.
            throw new GlmException($"{source} is damaged: {exception.Message} Copy or save it again.", exception);
        }
    }
}
