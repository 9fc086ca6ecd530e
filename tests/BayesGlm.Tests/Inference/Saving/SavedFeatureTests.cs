using System.Text.Json.Nodes;
using BayesGlm.Text.Json;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

/// <summary>A file of version 2 names the features that its reader must understand.</summary>
public class SavedFeatureTests
{
    [Fact]
    public void A_file_without_features_is_of_version_1()
    {
        JsonNode file = JsonNode.Parse(Saved())!;
        file["version"]!.GetValue<int>().Should().Be(1);
        file.AsObject().ContainsKey("features").Should().BeFalse();
    }

    [Fact]
    public void A_feature_declared_at_any_depth_is_named_once_in_a_file_of_version_2()
    {
        JsonNode file = JsonNode.Parse(Saved("smooths", "groups", "smooths"))!;
        file["version"]!.GetValue<int>().Should().Be(2);
        file["features"]!.AsArray().GetValues<string>().Should().Equal("groups", "smooths");
    }

    [Fact]
    public void A_reader_learns_which_of_its_features_a_file_has()
    {
        HasGroups(SavedFiles.Stream(Saved("groups"))).Should().BeTrue();
        HasGroups(SavedFiles.Stream(Saved())).Should().BeFalse();
    }

    [Fact]
    public void Version_1_ignores_a_list_of_features_as_it_does_any_unknown_member() =>
        HasGroups(SavedFiles.Resealed(Saved("groups", "smooths"), root => root["version"] = 1)).Should().BeFalse();

    [Fact]
    public void An_unknown_feature_is_refused_by_name()
    {
        Refused(() => HasGroups(SavedFiles.Stream(Saved("groups", "smooths"))), "newer BayesGlm: it uses 'smooths', which", "Update the package");

        Stream withGroups = SavedFiles.Resealed(SavedFiles.Text(VariedFits.Get("exposure").Save), root =>
        {
            root["version"] = 2;
            root["features"] = new JsonArray("groupEffects");
        });
        Refused(() => GlmFit.Load(withGroups), "newer BayesGlm", "'groupEffects'");
    }

    [Fact]
    public void Version_2_must_list_its_features() =>
        Refused(() => HasGroups(SavedFiles.Resealed(Saved(), root => root["version"] = 2)), "'features' is missing");

    private static string Saved(params string[] features) => SavedFiles.Text(stream => SavedFile.Write(
        stream, "Example", writer => writer.Object("model", features, all => Array.ForEach(all, writer.Feature))));

    private static bool HasGroups(Stream stream) => SavedFile.Read(stream, "Example", saved => saved["model"].HasFeature("groups"), "groups");
}
