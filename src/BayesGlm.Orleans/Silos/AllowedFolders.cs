namespace BayesGlm.Silos;

/// <summary>The folders beneath which a silo reads. A path is judged by where it leads, through every link.</summary>
internal sealed class AllowedFolders(IEnumerable<string> folders)
{
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    private static readonly StringComparison Comparison =
        OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    private readonly string[] folders = [.. folders.Select(folder => string.IsNullOrWhiteSpace(folder)
        ? throw new GlmException("An allowed folder needs a path. For a silo that only makes draws, give none.")
        : Path.GetFullPath(folder))];

    /// <summary>
    /// The path without links of a folder, or of a file beneath it. Each step down from the folder must be allowed, and
    /// the error names the first that is not, so it shows nothing of what lies outside.
    /// </summary>
    public string Resolve(string folder, string name = "")
    {
        // A folder that is mounted or linked anew is followed to where it is now.
        string[] roots = Array.ConvertAll(folders, each => WithoutLinks(each) ?? each);
        string Allowed(string path, string shown) =>
            WithoutLinks(path) is { } real && Array.Exists(roots, root => IsWithin(real, root))
                ? real
                : throw GlmException.Of(
                    $"A silo may not read '{shown}', which is or leads outside the folders that its host allows.",
                    $"Move the files, or add their folder to AddBayesGlm on every silo.");

        string reached = Allowed(folder, folder);
        foreach (string step in name.Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            folder = Path.Join(folder, step);
            reached = Allowed(Path.Join(reached, step), folder);
        }

        return reached;
    }

    private static bool IsWithin(string path, string root) => path.StartsWith(root, Comparison)
        && (path.Length == root.Length || Separators.Contains(root[^1]) || Separators.Contains(path[root.Length]));

    /// <summary>Follows a full path a step at a time, as the system does; null if its links never end.</summary>
    private static string? WithoutLinks(string path)
    {
        var steps = new Stack<string>();
        string reached = "";
        void Follow(string target)
        {
            string root = Path.GetPathRoot(target) ?? "";
            reached = root is "" ? reached : Path.GetFullPath(root);
            foreach (string step in target[root.Length..].Split(Separators).Reverse())
            {
                steps.Push(step);
            }
        }

        Follow(path);
        for (int links = 0; steps.TryPop(out string? step);)
        {
            string next = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Join(reached, step)));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
            }
            else if (++links > MostLinks)
            {
                return null;
            }
            else
            {
                Follow(target);
            }
        }

        return reached;
    }
}
