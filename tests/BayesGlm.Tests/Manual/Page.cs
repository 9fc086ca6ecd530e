using System.Text.RegularExpressions;

namespace BayesGlm.Tests.Manual;

/// <summary>A Markdown file of the repository, named by its path from the root.</summary>
internal sealed partial class Page(string name)
{
    public static IEnumerable<string> All =>
    [
        "README.md",
        "samples/data/README.md",
        .. Names(Directory.EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*.md")),
        .. OfPackages,
    ];

    /// <summary>The README that each project under src must have.</summary>
    public static IEnumerable<string> OfPackages => Names(
        Directory.EnumerateDirectories(Path.Combine(Repository.Root, "src"))
            .Where(folder => Directory.EnumerateFiles(folder, "*.csproj").Any())
            .Select(folder => Path.Combine(folder, "README.md")));

    public string Text { get; } = File.ReadAllText(Path.Combine(Repository.Root, name)).ReplaceLineEndings("\n");

    public IEnumerable<string> Anchors => Heading().Matches(Prose).Select(heading => AnchorOf(heading.Groups[1].Value));

    /// <summary>The targets of its links and pictures, other than web addresses, as paths from the root.</summary>
    public IEnumerable<(string File, string Anchor)> Links =>
        from link in Link().Matches(InlineCode().Replace(Prose, "code"))
        let parts = link.Groups["target"].Value.Split('#')
        where !parts[0].Contains("://", StringComparison.Ordinal)
        let path = Path.Combine(Repository.Root, Path.GetDirectoryName(name)!, parts[0])
        select (parts[0] == "" ? name : Names([path]).Single(), parts.ElementAtOrDefault(1) ?? "");

    /// <summary>Its C# blocks, each with the anchor of the heading above it.</summary>
    public IEnumerable<(string Section, string Code)> Snippets =>
        from block in Fenced().Matches(Text)
        where block.Groups[1].Value is "csharp" or "cs" or "c#"
        let heading = Heading().Matches(Fenced().Replace(Text[..block.Index], ""))[^1]
        select (AnchorOf(heading.Groups[1].Value), block.Groups[2].Value);

    public IEnumerable<string> Outputs =>
        Fenced().Matches(Text).Where(block => block.Groups[1].Value == "text").Select(block => block.Groups[2].Value);

    private string Prose => Fenced().Replace(Text, "");

    private static IEnumerable<string> Names(IEnumerable<string> paths) =>
        paths.Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
            .Order(StringComparer.Ordinal);

    /// <summary>GitHub's rule: lower case, with hyphens for spaces and no other punctuation.</summary>
    private static string AnchorOf(string heading) =>
        string.Concat(heading.ToLowerInvariant().Replace(' ', '-')
            .Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    [GeneratedRegex(@"^```(\S*)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fenced();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"\]\((?<target>[^)\s]+)\)|\b(?:src|href)=""(?<target>[^""]+)""")]
    private static partial Regex Link();
}
