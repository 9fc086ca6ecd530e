using System.Text.Json.Nodes;
using BayesGlm.Text.Json;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

/// <summary>Packed numbers of which many are 0 are saved as a mask and the rest.</summary>
public class PackedNumbersTests
{
    /// <summary>The count is no multiple of 8, so the mask's last byte has bits to spare.</summary>
    private static readonly float[] Sparse = [.. Enumerable.Range(0, 100_003).Select(i => i % 3 == 0 ? i - 0.5f : 0)];

    [Theory]
    [InlineData(100_003, true)]
    [InlineData(1_000, false)]
    public void They_come_back_and_have_a_mask_only_where_it_pays(int count, bool hasMask)
    {
        string text = Saved(Sparse[..count]);

        Loaded(SavedFiles.Stream(text), count).Should().Equal(Sparse[..count]);
        JsonNode.Parse(text)!.AsObject().ContainsKey("valuesMask").Should().Be(hasMask);
    }

    [Fact]
    public void The_mask_starts_at_the_lowest_bit() => Mask(JsonNode.Parse(Saved(Sparse))!)[..2].Should().Equal(0b0100_1001, 0b1001_0010);

    [Theory]
    [InlineData("a bit set")]
    [InlineData("a bit cleared")]
    [InlineData("a bit moved past the end")]
    [InlineData("cut short")]
    [InlineData("too long")]
    [InlineData("removed")]
    public void A_damaged_mask_is_refused(string damage)
    {
        Stream file = SavedFiles.Resealed(Saved(Sparse), root =>
        {
            byte[] mask = Mask(root);
            byte[]? damaged = damage switch
            {
                "a bit set" => [(byte)(mask[0] | 2), .. mask[1..]],
                "a bit cleared" => [(byte)(mask[0] ^ 1), .. mask[1..]],
                "a bit moved past the end" => [(byte)(mask[0] ^ 1), .. mask[1..^1], (byte)(mask[^1] | 128)],
                "cut short" => mask[..^1],
                "too long" => [.. mask, 0],
                _ => null,
            };
            root.AsObject().Remove("valuesMask");
            if (damaged is not null)
            {
                root["valuesMask"] = new JsonArray(Convert.ToBase64String(damaged));
            }
        });

        Refused(() => Loaded(file, Sparse.Length), "values");
    }

    private static byte[] Mask(JsonNode root) => Convert.FromBase64String(root["valuesMask"]![0]!.GetValue<string>());

    private static string Saved(float[] values) => SavedFiles.Text(stream => SavedFile.Write(stream, "Numbers", writer => writer.PackedSparsely("values", values)));

    private static float[] Loaded(Stream stream, int count) => SavedFile.Read(stream, "Numbers", saved => saved.PackedSparsely<float>("values", count));
}
