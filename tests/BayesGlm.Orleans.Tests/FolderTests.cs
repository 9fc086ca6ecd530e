using BayesGlm.Clients;
using BayesGlm.Data.Streaming;
using BayesGlm.Silos;

namespace BayesGlm.Orleans.Tests;

/// <summary>A silo reads only beneath the folders that its host allows.</summary>
[Collection(nameof(SharedSilos))]
public class FolderTests
{
    private const string Refusal = "A silo may not read '*', which is or leads outside the folders that its host allows.*AddBayesGlm*";

    private readonly TestSilos silos;
    private readonly string inside, outside;

    public FolderTests(TestSilos silos)
    {
        // The folder outside begins with the name of the one that is allowed.
        (this.silos, inside, outside) = (silos, silos.NewFolder(), Directory.CreateDirectory(silos.Allowed + "-private").FullName);
        File.WriteAllText(Path.Combine(inside, "open.csv"), "y\n1\n3\n");
        File.WriteAllText(Path.Combine(outside, "secret.csv"), "y\n7\n9\n");
    }

    [Theory]
    [InlineData("{outside}/secret.csv")]
    [InlineData("{outside}/absent.csv")]
    [InlineData("{outside}/*.csv")]
    [InlineData("{outside}-absent/*.csv")]
    [InlineData("{inside}/../../data-private/secret.csv")]
    [InlineData("{inside}/../../data-private/*.csv")]
    [InlineData("{root}/data*/*.csv")]
    [InlineData("{root}/**/secret.csv")]
    [InlineData("{relative}/secret.csv")]
    public void A_path_outside_is_refused_whether_or_not_it_exists(string pattern) => RequireRefusal(pattern
        .Replace("{outside}", outside).Replace("{inside}", inside).Replace("{root}", silos.Root)
        .Replace("{relative}", Path.GetRelativePath(Environment.CurrentDirectory, outside)));

    [Fact]
    public void A_wildcard_cannot_be_followed_by_a_step_up() =>
        FluentActions.Invoking(() => Mean(Path.Combine(silos.Allowed, "*/../../data-private/secret.csv"))).Should().Throw<GlmException>().WithMessage("*'..'*");

    [LinkFact]
    public void A_link_to_a_file_outside_is_refused()
    {
        File.CreateSymbolicLink(Path.Combine(inside, "absolute.csv"), Path.Combine(outside, "secret.csv"));
        File.CreateSymbolicLink(Path.Combine(inside, "relative.csv"), Path.Combine("..", "..", "data-private", "secret.csv"));
        File.CreateSymbolicLink(Path.Combine(inside, "twice.csv"), "relative.csv");

        Array.ForEach(["absolute.csv", "relative.csv", "twice.csv", "*.csv"], name => RequireRefusal(Path.Combine(inside, name)));
    }

    [LinkFact]
    public void A_link_to_a_folder_outside_is_refused_and_shows_no_names()
    {
        Directory.CreateSymbolicLink(Path.Combine(inside, "door"), outside);
        Directory.CreateSymbolicLink(Path.Combine(inside, "here"), ".");

        // Read as text, this target stays inside.
        File.CreateSymbolicLink(Path.Combine(inside, "round.txt"), Path.Combine("door", "..", "data-private", "secret.csv"));

        Array.ForEach(["door/secret.csv", "here/door/*.csv", "round.txt"], name => RequireRefusal(Path.Combine(inside, name)));
        RequireRefusal(Path.Combine(inside, "d*/*.csv")).Should().NotContain("secret");
    }

    [LinkFact]
    public void Links_that_stay_inside_are_followed_and_a_circle_is_refused()
    {
        string other = silos.NewFolder();
        Directory.CreateSymbolicLink(Path.Combine(other, "door"), inside);
        File.CreateSymbolicLink(Path.Combine(other, "link.csv"), Path.Combine("door", "open.csv"));
        Directory.CreateSymbolicLink(Path.Combine(other, "circle"), "circle");

        Mean(Path.Combine(other, "door", "*.csv")).Should().BeApproximately(2, 1e-12);
        Mean(Path.Combine(other, "link.csv")).Should().BeApproximately(2, 1e-12);
        Mean(Path.Combine(outside, "..", "data", Path.GetFileName(inside), "open.csv")).Should().BeApproximately(2, 1e-12);
        RequireRefusal(Path.Combine(other, "circle", "*.csv"));
        new AllowedFolders([Path.Combine(other, "door") + Path.DirectorySeparatorChar]).Resolve(inside, "open.csv").Should().EndWith("open.csv");
    }

    [Theory]
    [InlineData("../../data-private/secret.csv")]
    [InlineData("absent/../../../data-private/secret.csv")]
    public async Task A_name_that_no_listing_gave_is_checked_too(string name)
    {
        var cluster = new Cluster(silos.Client);
        using Worker worker = await Worker.Open(cluster, (await cluster.Silos(default))[0].Silo, default);
        var order = new HoldFile(new FileSet("csv", Path.Combine(inside, "*.csv"), new()), new(name, 6), 0);

        await worker.Awaiting(each => each.Ask(order, default)).Should().ThrowAsync<GlmException>().WithMessage(Refusal);
    }

    [Fact]
    public void A_silo_with_no_folders_reads_none_and_a_blank_one_is_an_error()
    {
        new AllowedFolders([]).Invoking(none => none.Resolve(inside)).Should().Throw<GlmException>().WithMessage(Refusal);
        FluentActions.Invoking(() => new AllowedFolders([""])).Should().Throw<GlmException>();
    }

    [Fact]
    public void A_silo_refuses_options_out_of_range()
    {
        FluentActions.Invoking(() => new Workshop(new([]), new() { Threads = 0 })).Should().Throw<GlmException>().WithMessage("Threads*");
        FluentActions.Invoking(() => new Workshop(new([]), new() { Lease = TimeSpan.Zero })).Should().Throw<GlmException>().WithMessage("The Lease*");
    }

    private double Mean(string pattern) =>
        Glm.FromSource("y ~ 1", DataSource.FromCsv(pattern).Distribute(silos.Client), Family.Normal()).Fit().Coefficients[0].Estimate;

    private string RequireRefusal(string pattern) =>
        FluentActions.Invoking(() => Mean(pattern)).Should().Throw<GlmException>(pattern).WithMessage(Refusal).Which.Message;

    private sealed class LinkFactAttribute : FactAttribute
    {
        public LinkFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Making a link takes a privilege on Windows." : null;
    }
}
