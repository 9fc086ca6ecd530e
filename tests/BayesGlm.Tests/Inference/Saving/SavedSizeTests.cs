using System.Text;
using System.Text.Json;
using BayesGlm.Text.Json;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

/// <summary>Saving and loading take memory in proportion to the result, and stop at the limits that the manual states.</summary>
public class SavedSizeTests
{
    [Fact]
    public void Saving_holds_no_copy_of_the_draws_and_loading_holds_one()
    {
        const int Parameters = 10, Draws = 50_000, Bytes = Parameters * Draws * sizeof(double);
        Posterior posterior = PosteriorOf([.. Enumerable.Range(0, Parameters).Select(seed => RandomNumbers(Draws, seed))]), loaded = posterior;
        using var file = new MemoryStream(capacity: 3 * Bytes);

        SavedFiles.Allocated(() => posterior.Save(file)).Should().BeLessThan(Bytes / 4);
        file.Position = 0;
        SavedFiles.Allocated(() => loaded = Posterior.Load(file)).Should().BeLessThan(Bytes * 5 / 4);
        loaded.State.Draws.Zip(posterior.State.Draws, Enumerable.SequenceEqual).Should().AllBeEquivalentTo(true);
    }

    [Theory]
    [InlineData(600, false, "would take 1.2")]
    [InlineData(1600, true, "more than 150,000,000 numbers")]
    public void A_result_that_is_too_large_is_refused_before_a_byte_is_written(int lists, bool isZero, string cause)
    {
        double[] list = isZero ? new double[100_000] : RandomNumbers(100_000, 1);
        using var file = new MemoryStream();
        Refused(() => SavedFile.Write(file, "Example", writer => writer.NumberLists("draws", Enumerable.Repeat(list, lists))), "too large to save", cause);
        file.Length.Should().Be(0);
    }

    [Fact]
    public void The_limit_is_on_the_file_so_short_numbers_may_be_more()
    {
        var list = new SavedNode.Numbers(new double[100_000]);
        Action check = () => SavedLimits.RequireRoomFor(new SavedNode.List([.. Enumerable.Repeat(list, 1400)]));
        check.Should().NotThrow();
    }

    [Fact]
    public void A_text_that_could_not_be_loaded_is_not_saved() => Refused(
        () => SavedFile.Write(Stream.Null, "Example", writer => writer.Text("level", new string('x', 10_000_001))), "more than 10,000,000 characters");

    [Fact]
    public void Texts_and_mixed_lists_may_span_any_number_of_buffers()
    {
        string[] texts = ["NaN", "Infinity", "-Infinity", string.Concat(Enumerable.Repeat("é\"😀", 20_000)), .. Enumerable.Range(0, 5_000).Select(i => $"L{i}")];
        string file = SavedFiles.Text(stream => SavedFile.Write(stream, "Example", writer => writer.Texts("levels", texts)));
        SavedFile.Read(SavedFiles.Stream(file), "Example", saved => saved["levels"].Names()).Should().Equal(texts);

        using var document = JsonDocument.Parse(file);
        document.RootElement.GetProperty("checksum").GetString().Should().Be(PlainChecksum.Of(document.RootElement));
    }

    [Theory]
    [InlineData("", "\0", "not complete JSON", 1)]
    [InlineData("x,y\n", "1,2\n", "not complete JSON", 1)]
    [InlineData("[", "1,", "not a result that BayesGlm saved", 1)]
    [InlineData("", "{\"a\":", "not complete JSON", 1)]
    [InlineData("", "{}\n", "not complete JSON", 1)]
    [InlineData("", " ", "goes on for 64 MB", 65)]
    [InlineData("{\"format\": \"", "x", "goes on for 64 MB", 65)]
    [InlineData("{\"format\": \"BayesGlm\", \"draws\": [", "true,", "more than 5,000,000 values", 25)]
    public void An_endless_stream_is_refused(string start, string repeated, string cause, int mostMegabytes)
    {
        using var stream = new EndlessStream(start, repeated, mostMegabytes << 20);
        Refused(() => GlmFit.Load(stream), cause);
    }

    [Fact]
    public void A_stream_that_can_seek_is_refused_by_its_length()
    {
        using var stream = new EndlessStream("{", " ", mostBytes: 0) { ClaimedLength = 2_000_000_000 };
        Refused(() => GlmFit.Load(stream), "longer than 1 GB");
    }

    private static Posterior PosteriorOf(double[][] draws) => new(new() { Heading = [], Names = [.. draws.Select((_, j) => $"b{j}")], Seed = 1, Draws = draws });

    private static double[] RandomNumbers(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    /// <summary>A start and then a text for ever, in short reads. It fails the test if more than so many bytes are taken.</summary>
    private sealed class EndlessStream(string start, string repeated, long mostBytes) : MemoryStream
    {
        private readonly byte[] block = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(repeated, 5000)));
        private ReadOnlyMemory<byte> next = Encoding.UTF8.GetBytes(start);
        private long taken;

        public long? ClaimedLength { get; init; }

        public override bool CanSeek => ClaimedLength is not null;

        public override long Length => ClaimedLength ?? throw new NotSupportedException();

        public override int Read(Span<byte> buffer)
        {
            next = next.IsEmpty ? block : next;
            int count = Math.Min(buffer.Length, next.Length);
            next.Span[..count].CopyTo(buffer);
            next = next[count..];
            taken += count;
            return taken <= mostBytes ? count : throw new InvalidOperationException("Too much was read.");
        }
    }
}
