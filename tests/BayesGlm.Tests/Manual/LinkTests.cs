namespace BayesGlm.Tests.Manual;

public class LinkTests
{
    public static TheoryData<string> Pages => [.. Page.All];

    public static TheoryData<string> PackagePages => [.. Page.OfPackages];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_a_heading(string page) =>
        new Page(page).Links.Where(link => !Path.Exists(Path.Combine(Repository.Root, link.File))
            || (link.Anchor != "" && !new Page(link.File).Anchors.Contains(link.Anchor))).Should().BeEmpty();

    [Fact]
    public void The_readme_lists_every_page() =>
        new Page("README.md").Links.Select(link => link.File)
            .Should().Contain(Page.All.Where(page => page.StartsWith("docs/", StringComparison.Ordinal)));

    // A package holds no other page, so a link to one would lead nowhere.
    [Theory]
    [MemberData(nameof(PackagePages))]
    public void A_package_has_a_readme_that_stands_alone(string page)
    {
        new Page(page).Links.Should().NotContain(link => link.File != page);
        new Page(page).Snippets.Should().NotBeEmpty();
    }
}
