using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using BayesGlm.Text.Json;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public sealed class SavedFileTests : IDisposable
{
    private static readonly GlmFit Fit = VariedFits.Get("exposure");
    private static readonly string Text = SavedFiles.Text(Fit.Save);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string FilePath => Path.Join(folder.FullName, "fit.json");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void Saving_replaces_a_file_and_leaves_nothing_beside_it()
    {
        File.WriteAllText(FilePath, new string('x', 2 * Text.Length));
        Fit.Save(FilePath);
        SavedFiles.Text(GlmFit.Load(FilePath).Save).Should().Be(Text);
        folder.GetFiles().Should().ContainSingle();
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_whole()
    {
        Fit.Save(FilePath);
        FluentActions.Invoking(() => SavedFile.Replace(FilePath, stream =>
        {
            stream.Write("{ \"format\""u8);
            throw new IOException("The disk is full.");
        })).Should().ThrowExactly<IOException>();
        File.ReadAllText(FilePath).Should().Be(Text);
        folder.GetFiles().Should().ContainSingle();
    }

    [Fact]
    public void Draws_written_as_CSV_never_touch_the_old_file()
    {
        File.WriteAllText(FilePath, "old");
        using var old = new StreamReader(new FileStream(FilePath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        new Posterior(new() { Heading = [], Names = ["a"], Seed = 1, Draws = [[0.5, 2]] }).WriteCsv(FilePath);

        old.ReadToEnd().Should().Be("old");
        File.ReadAllBytes(FilePath).Should().Equal(".chain,.iteration,.draw,\"a\"\n1,1,1,0.5\n1,2,2,2\n"u8.ToArray());
        folder.GetFiles().Should().ContainSingle();
    }

    [Fact]
    public void An_empty_file_may_be_a_device_so_it_is_written_in_place_and_stays_empty_after_a_failure()
    {
        File.WriteAllText(FilePath, "");
        Action fail = () => SavedFile.Replace(FilePath, stream =>
        {
            stream.Write("{ \"format\""u8);
            folder.GetFiles().Should().ContainSingle();
            throw new IOException("The disk is full.");
        });
        fail.Should().Throw<IOException>();
        File.ReadAllText(FilePath).Should().BeEmpty();

        Fit.Save(FilePath);
        File.ReadAllText(FilePath).Should().Be(Text);
    }

    [Fact]
    public void A_missing_folder_or_file_is_named()
    {
        string path = Path.Join(folder.FullName, "absent", "fit.json");
        FluentActions.Invoking(() => Fit.Save(path))
            .Should().ThrowExactly<DirectoryNotFoundException>().Which.Message.Should().Contain(path);
        FluentActions.Invoking(() => GlmFit.Load(FilePath))
            .Should().ThrowExactly<FileNotFoundException>().Which.FileName.Should().Be(FilePath);
        FluentActions.Invoking(() => Fit.Save(folder.FullName))
            .Should().ThrowExactly<IOException>().Which.Message.Should().Contain("is a folder");
        FluentActions.Invoking(() => GlmFit.Load(folder.FullName))
            .Should().ThrowExactly<IOException>().Which.Message.Should().Contain("is a folder");
    }

    [Fact]
    public void A_stream_need_not_seek_and_is_left_open()
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            Fit.Save(zip);
            zip.CanWrite.Should().BeTrue();
        }

        packed.Position = 0;
        using var unzip = new GZipStream(packed, CompressionMode.Decompress);
        SavedFiles.Text(GlmFit.Load(unzip).Save).Should().Be(Text);
        unzip.CanRead.Should().BeTrue();
    }

    [Fact]
    public void A_stream_that_was_not_rewound_says_so()
    {
        using var stream = new MemoryStream();
        Fit.Save(stream);
        Refused(() => GlmFit.Load(stream), "Position to 0");
    }

    [Fact]
    public void A_file_cut_anywhere_is_refused()
    {
        for (int length = 0; length < Text.TrimEnd().Length; length += 7)
        {
            Refused(() => GlmFit.Load(SavedFiles.Stream(Text[..length])), "cut short");
        }
    }

    [Fact]
    public void A_flipped_bit_is_refused_or_changes_nothing()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Text);
        for (int at = 0; at < bytes.Length; at++)
        {
            byte[] damaged = [.. bytes];
            damaged[at] ^= (byte)(1 << (at % 8));
            GlmFit? loaded = null;
            Exception? error = Record.Exception(() => loaded = GlmFit.Load(new MemoryStream(damaged)));
            (error is GlmException || (loaded is not null && SavedFiles.Text(loaded.Save) == Text)).Should().BeTrue($"Byte {at}: {error}");
        }
    }

    [Theory]
    [InlineData("x,y\n1,2\n", "not complete JSON")]
    [InlineData("{ \"format\": \"BayesGlm\", \"format\": 1 }", "'format' is given twice")]
    [InlineData("{ \"format\": \"\\ud800\" }", "not valid Unicode")]
    [InlineData("[1, 2]", "not a result that BayesGlm saved")]
    [InlineData("{ \"format\": 7, \"coefficients\": [] }", "not a result that BayesGlm saved")]
    [InlineData("{ \"format\": \"BayesGlm\", \"version\": 3 }", "version 3, from a newer BayesGlm")]
    [InlineData("{ \"format\": \"BayesGlm\", \"version\": 1 }", "'checksum' is missing")]
    public void Foreign_and_newer_files_are_named(string text, string words)
    {
        File.WriteAllText(FilePath, text);
        Refused(() => GlmFit.Load(FilePath), FilePath, words);
    }

    [Fact]
    public void Another_kind_and_an_edit_are_told_apart()
    {
        Refused(() => GlmFit.Load(SavedFiles.Resealed(Text, root => root["kind"] = "Posterior")), "'Posterior', not 'GlmFit'");
        Refused(() => GlmFit.Load(SavedFiles.Stream(Text.Replace("\"lo\"", "\"low\"", StringComparison.Ordinal))), "edited");
    }

    [Fact]
    public void Layout_order_a_byte_order_mark_and_unknown_members_do_not_matter()
    {
        static JsonNode? Reversed(JsonNode? node) => node is JsonObject members
            ? new JsonObject(members.Reverse().Select(member => KeyValuePair.Create(member.Key, Reversed(member.Value))))
            : node?.DeepClone();

        Stream[] files =
        [
            SavedFiles.Stream(Reversed(JsonNode.Parse(Text))!.ToJsonString()),
            SavedFiles.Stream("\uFEFF" + Text.ReplaceLineEndings("\r\n").Replace("\"version\": 1", "\"version\":\t1", StringComparison.Ordinal)),
            SavedFiles.Resealed(Text, root => root["addedLater"] = 1),
        ];
        files.Should().AllSatisfy(file => SavedFiles.Text(GlmFit.Load(file).Save).Should().Be(Text));
    }
}
