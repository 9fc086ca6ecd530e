using System.Text.Encodings.Web;
using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>What all saved results share: a JSON object that starts with its format, version and kind.</summary>
internal static class SavedFile
{
    private const string Format = "BayesGlm";
    private const int Version = 1;

    // The default escaping is for embedding in HTML, and would make the + and < of a formula unreadable.
    private static readonly JsonWriterOptions Readable = new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(Stream stream, string kind, Action<SavedWriter> writeMembers)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var json = new Utf8JsonWriter(stream, Readable);
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", Version);
        json.WriteString("kind", kind);
        writeMembers(new SavedWriter(json));
        json.WriteEndObject();
    }

    /// <summary>Writes beside the file and then renames, so that a failure leaves an existing file whole.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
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
        using FileStream stream = File.OpenRead(path);
        return Read(stream, $"The file '{path}'", kind, read);
    }

    public static T Read<T>(Stream stream, string kind, Func<SavedValue, T> read)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(stream, "The stream", kind, read);
    }

    private static T Read<T>(Stream stream, string source, string kind, Func<SavedValue, T> read)
    {
        using JsonDocument document = Parse(stream, source);
        JsonElement element = document.RootElement;
        if (element.ValueKind != JsonValueKind.Object || !element.TryGetProperty("format", out JsonElement format)
            || format.ValueKind != JsonValueKind.String || !format.ValueEquals(Format))
        {
            throw new GlmException($"{source} is JSON, but not a result that {Format} saved. Give it a file written by {kind}.Save.");
        }

        var root = new SavedValue(element, "");
        int version = Intact(source, () => root["version"].Integer(least: 1));
        if (version > Version)
        {
            throw GlmException.Of($"{source} has format version {version}, from a newer {Format}; this one reads up to version {Version}. Update the package.");
        }

        string found = Intact(source, () => root["kind"].Text());
        return found == kind
            ? Intact(source, () => read(root))
            : throw new GlmException($"{source} holds a result of kind {Quoted.Text(found)}, not '{kind}'. Use the Load method of that type.");
    }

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
