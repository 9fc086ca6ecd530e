using System.IO.Enumeration;

namespace BayesGlm.Data.Streaming;

/// <summary>Finds the files that a path with wildcards stands for, as a shell would.</summary>
internal static class FilePattern
{
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path of the folder before the first wildcard, or else of the file's folder.</summary>
    public static string FolderOf(string pattern) =>
        Path.GetFullPath(pattern[..FixedLength(pattern)] is { Length: > 0 } folder ? folder : ".");

    /// <summary>The matches within that folder, with / between their parts, sorted ordinally.</summary>
    public static string[] Match(string pattern)
    {
        string folder = FolderOf(pattern);
        string[] parts = pattern[FixedLength(pattern)..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        string[] names = parts is [] || !Directory.Exists(folder)
            ? []
            : [.. Beneath(new(folder), parts is [.., "**"] ? [.. parts, "*"] : parts).Distinct()];
        if (names is [])
        {
            string remedy = Directory.Exists(pattern) ? "It is a folder: add a pattern for its files, such as *.csv."
                : Directory.Exists(folder) ? $"Check it against the files in '{folder}'."
                : $"There is no folder '{folder}'.";
            throw new GlmException($"No file matches '{pattern}'. {remedy}");
        }

        Array.Sort(names, StringComparer.Ordinal);
        return names;
    }

    private static int FixedLength(string pattern)
    {
        // The ? of Windows' prefix for long paths is no wildcard.
        int start = pattern.StartsWith(@"\\?\", StringComparison.Ordinal) ? 4 : 0;
        int wild = pattern.IndexOfAny(['*', '?'], start);
        return pattern.AsSpan(0, wild < 0 ? pattern.Length : wild).LastIndexOfAny(Separators) + 1;
    }

    private static IEnumerable<string> Beneath(DirectoryInfo folder, string[] parts)
    {
        if (parts is [var last])
        {
            return Entries(folder, last).OfType<FileInfo>().Select(file => file.Name);
        }

        // A link to a folder may lead in a circle, so ** does not follow one.
        var inners = Entries(folder, parts[0]).OfType<DirectoryInfo>();
        return parts[0] == "**"
            ? Beneath(folder, parts[1..]).Concat(Within(inners.Where(inner => inner.LinkTarget is null), parts))
            : Within(inners, parts[1..]);

        static IEnumerable<string> Within(IEnumerable<DirectoryInfo> folders, string[] rest) =>
            folders.SelectMany(inner => Beneath(inner, rest).Select(name => $"{inner.Name}/{name}"));
    }

    /// <summary>A wildcard passes over names that start with a full stop, as lock files and checksums do.</summary>
    private static IEnumerable<FileSystemInfo> Entries(DirectoryInfo folder, string part)
    {
        if (part is "." or "..")
        {
            throw new GlmException($"A pattern cannot have '{part}' after a wildcard. Write the path plainly.");
        }

        if (!part.AsSpan().ContainsAny('*', '?'))
        {
            string path = Path.Combine(folder.FullName, part);
            return File.Exists(path) ? [new FileInfo(path)] : Directory.Exists(path) ? [new DirectoryInfo(path)] : [];
        }

        return folder.EnumerateFileSystemInfos().Where(entry => (entry.Name[0] != '.' || part[0] == '.')
            && FileSystemName.MatchesSimpleExpression(part, entry.Name, ignoreCase: OperatingSystem.IsWindows()));
    }
}
