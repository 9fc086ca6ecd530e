using System.Text.Json;

namespace BayesGlm.Text.Json;

/// <summary>
/// What all saved results share: a JSON object that starts with its format, version and kind, and ends with a checksum.
/// A saver that calls <see cref="SavedWriter.Feature"/> gets version 2, which only a reader that is given that feature
/// accepts.
/// </summary>
internal static class SavedFile
{
    private const string Format = "BayesGlm";
    private const int PlainVersion = 1, VersionWithFeatures = 2;

    /// <summary>A result that cannot be saved is refused before anything reaches the stream.</summary>
    public static void Write(Stream stream, string kind, Action<SavedWriter> writeMembers)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var writer = new SavedWriter();
        SavedNode.Object body = writer.Collect(writer, writeMembers);
        SavedNode.Object header = writer.Collect(writer.Features, features =>
        {
            writer.Text("format", Format);
            writer.Integer("version", features.Count == 0 ? PlainVersion : VersionWithFeatures);
            writer.Texts("features", features.Count == 0 ? null : features);
            writer.Text("kind", kind);
        });

        var root = new SavedNode.Object(new(header.Members.Concat(body.Members)));
        SavedLimits.RequireRoomFor(root);
        root.Members.Add(SavedChecksum.Name, new SavedNode.Text(SavedChecksum.Of(root)));
        SavedPrinter.Print(root, stream);
    }

    /// <summary>Writes a user's file so that a failure leaves an existing one whole.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        RequireNoFolder(path);
        try
        {
            FileReplacement.Write(path, write);
        }
        catch (DirectoryNotFoundException exception)
        {
            throw new DirectoryNotFoundException(
                $"Cannot save '{path}', because its folder does not exist.", exception);
        }
        catch (UnauthorizedAccessException exception)
        {
            throw new UnauthorizedAccessException(
                $"Cannot save '{path}': permission is needed to replace it and to create a file in its folder.",
                exception);
        }
    }

    /// <summary>The same for text, in UTF-8.</summary>
    public static void ReplaceText(string path, Action<TextWriter> write) => Replace(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        write(writer);
    });

    /// <summary>Reads a file of one kind, unless it declares a feature that the reader does not understand.</summary>
    public static T Read<T>(string path, string kind, Func<SavedValue, T> read, params string[] understood)
    {
        RequireNoFolder(path);

        // Sharing deletion lets a new model be saved over this one while it is being read.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return Read(stream, $"The file '{path}'", kind, read, understood);
    }

    /// <inheritdoc cref="Read{T}(string, string, Func{SavedValue, T}, string[])"/>
    public static T Read<T>(Stream stream, string kind, Func<SavedValue, T> read, params string[] understood)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(stream, "The stream", kind, read, understood);
    }

    private static T Read<T>(Stream stream, string source, string kind, Func<SavedValue, T> read, string[] understood)
    {
        if (stream.CanSeek && stream.Length > 0 && stream.Position == stream.Length)
        {
            throw GlmException.Of(
                $"{source} is at its end, so there is nothing to load.",
                $"If it has just been written, set its Position to 0.");
        }

        SavedNode.Object? root = Parse(stream, source);
        if (root?.Members.GetValueOrDefault("format") is not SavedNode.Text { Value: Format })
        {
            throw new GlmException(
                $"{source} is JSON, but not a result that {Format} saved. Give it a file written by {kind}.Save.");
        }

        var header = new SavedValue(root, "", features: []);
        int version = Intact(source, () => header["version"].Integer(least: PlainVersion));
        if (version > VersionWithFeatures)
        {
            throw GlmException.Of(
                $"{source} has format version {version}, from a newer {Format};",
                $"this one reads up to version {VersionWithFeatures}. Update the package.");
        }

        if (Intact(source, () => header[SavedChecksum.Name].Text() != SavedChecksum.Of(root)))
        {
            throw GlmException.Of(
                $"{source} was damaged or edited after it was saved: its checksum does not match.",
                $"Copy or save it again.");
        }

        string found = Intact(source, () => header["kind"].Text());
        if (found != kind)
        {
            throw GlmException.Of(
                $"{source} holds a result of kind {Quoted.Text(found)}, not '{kind}'.",
                $"Use the Load method of that type.");
        }

        string[] features = version == PlainVersion ? [] : Intact(source, () => header["features"].Names());
        if (features.Except(understood).ToArray() is [_, ..] unknown)
        {
            throw GlmException.Of(
                $"{source} is from a newer {Format}: it uses {Quoted.List(unknown)}, which this one cannot read.",
                $"Update the package.");
        }

        return Intact(source, () => read(new(root, "", features)));
    }

    private static void RequireNoFolder(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"'{path}' is a folder. Give the name of a file.");
        }
    }

    private static SavedNode.Object? Parse(Stream stream, string source)
    {
        try
        {
            return new SavedParser(source).Parse(stream);
        }
        catch (JsonException exception)
        {
            string fault = Invariant($"{source} is not complete JSON (see line {exception.LineNumber + 1})");
            throw new GlmException(
                $"{fault}: it was cut short, or is not a result that {Format} saved. Copy or save it again.",
                exception);
        }
    }

    private static T Intact<T>(string source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (GlmException exception)
        {
            throw new GlmException($"{source} is damaged: {exception.Message} Copy or save it again.", exception);
        }
    }
}
