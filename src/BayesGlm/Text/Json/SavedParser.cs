using System.Text;
using System.Text.Json;

namespace BayesGlm.Text.Json;

/// <summary>
/// Reads JSON from a stream, a buffer at a time, and stops at the first thing that no saved file could hold.
/// </summary>
/// <param name="source">What messages call the stream.</param>
internal sealed class SavedParser(string source)
{
    private const int FirstBufferBytes = 1 << 14;

    private readonly Stack<Container> open = new();

    /// <summary>The items of the innermost open list, for as long as all of them are numbers.</summary>
    private readonly NumberBuffer numbers = new();

    private SavedNode.Object? root;
    private long valueCount, numberCount;

    /// <summary>The object that the stream holds; null if it starts another kind of JSON.</summary>
    /// <exception cref="JsonException">The stream is not JSON.</exception>
    public SavedNode.Object? Parse(Stream stream)
    {
        if (stream.CanSeek && stream.Length - stream.Position > SavedLimits.MostBytes)
        {
            throw TooManyBytes();
        }

        byte[] buffer = new byte[FirstBufferBytes];
        int length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        int start = buffer.AsSpan(0, length).StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        long bytesBefore = 0, lastTokenEnd = 0;
        JsonReaderState state = default;
        while (true)
        {
            bool isLast = length < buffer.Length;
            var reader = new Utf8JsonReader(buffer.AsSpan(start..length), isLast, state);
            while (reader.Read())
            {
                if (open.Count == 0 && reader.TokenType != JsonTokenType.StartObject)
                {
                    return null;
                }

                Take(ref reader);
                lastTokenEnd = bytesBefore + start + reader.BytesConsumed;
            }

            RequireWithinLimits(bytesBefore + length, lastTokenEnd);
            if (isLast)
            {
                return root;
            }

            // What is left is the start of a token. If it fills the buffer, the buffer must grow.
            int used = start + (int)reader.BytesConsumed;
            ReadOnlySpan<byte> left = buffer.AsSpan(used);
            buffer = used == 0 ? new byte[2 * buffer.Length] : buffer;
            left.CopyTo(buffer);
            Span<byte> room = buffer.AsSpan(left.Length);
            length = left.Length + stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
            bytesBefore += used;
            start = 0;
            state = reader.CurrentState;
        }
    }

    private void RequireWithinLimits(long bytes, long lastTokenEnd)
    {
        if (bytes > SavedLimits.MostBytes)
        {
            throw TooManyBytes();
        }

        if (bytes - lastTokenEnd >= SavedLimits.MostTokenBytes)
        {
            throw TooLarge($"one value, or blank space, goes on for {SavedLimits.MostTokenBytes >> 20} MB");
        }

        if (numberCount > SavedLimits.MostNumbers)
        {
            throw TooLarge($"it has more than {SavedLimits.MostNumbers:N0} numbers");
        }
    }

    private void Take(ref Utf8JsonReader reader)
    {
        JsonTokenType token = reader.TokenType;
        if (token == JsonTokenType.PropertyName)
        {
            open.Peek().Name = TextOf(ref reader);
        }
        else if (token is JsonTokenType.EndObject or JsonTokenType.EndArray)
        {
            Close();
        }
        else if (open.Count > 0 && open.Peek().HasOnlyNumbers && TryGetNumber(ref reader, out double number))
        {
            numbers.Add(number);
            numberCount++;
        }
        else
        {
            CountValues(1);
            UnpackNumbers();
            if (token is JsonTokenType.StartObject or JsonTokenType.StartArray)
            {
                open.Push(token == JsonTokenType.StartObject ? new() { Members = [] } : new());
            }
            else
            {
                Add(ScalarOf(ref reader));
            }
        }
    }

    private static bool TryGetNumber(ref Utf8JsonReader reader, out double number)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            // A number that overflows is not the text "Infinity" to the checksum, so it must stay apart from it.
            return reader.TryGetDouble(out number) && double.IsFinite(number);
        }

        number = reader.TokenType switch
        {
            not JsonTokenType.String => 0,
            _ when reader.ValueIsEscaped => 0,
            _ when reader.ValueTextEquals(SavedNode.NotANumber) => double.NaN,
            _ when reader.ValueTextEquals(SavedNode.PositiveInfinity) => double.PositiveInfinity,
            _ when reader.ValueTextEquals(SavedNode.NegativeInfinity) => double.NegativeInfinity,
            _ => 0,
        };
        return number != 0;
    }

    private SavedNode ScalarOf(ref Utf8JsonReader reader) => reader.TokenType switch
    {
        JsonTokenType.String => new SavedNode.Text(TextOf(ref reader)),
        JsonTokenType.Number => new SavedNode.Number(reader.TryGetDouble(out double number) ? number : double.NaN),
        JsonTokenType.Null => new SavedNode.Null(),
        _ => new SavedNode.Boolean(reader.GetBoolean()),
    };

    private string TextOf(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException exception)
        {
            throw Damaged("it holds text that is not valid Unicode", exception);
        }
    }

    /// <summary>Turns a list that began with numbers into one of any values.</summary>
    private void UnpackNumbers()
    {
        if (open.TryPeek(out Container? list) && list.HasOnlyNumbers)
        {
            CountValues(numbers.Count);
            list.Items = [.. numbers.Take().Select(SavedNode.Of)];
        }
    }

    private void Close()
    {
        Container closed = open.Pop();
        if (open.Count == 0)
        {
            root = new(closed.Members!);
            return;
        }

        Add(closed switch
        {
            { Members: { } members } => new SavedNode.Object(members),
            { Items: { } items } => new SavedNode.List(items),
            _ => new SavedNode.Numbers(numbers.Take()),
        });
    }

    private void Add(SavedNode value)
    {
        Container parent = open.Peek();
        if (parent.Items is { } items)
        {
            items.Add(value);
        }
        else if (!parent.Members!.TryAdd(parent.Name, value))
        {
            throw Damaged($"{Quoted.Text(parent.Name)} is given twice");
        }
    }

    private void CountValues(int count)
    {
        valueCount += count;
        if (valueCount > SavedLimits.MostValues)
        {
            throw TooLarge($"it has more than {SavedLimits.MostValues:N0} values outside its lists of numbers");
        }
    }

    private GlmException Damaged(string fault, Exception? cause = null) =>
        new($"{source} is damaged: {fault}. Copy or save it again.", cause);

    private GlmException TooManyBytes() => TooLarge($"it is longer than 1 GB");

    private GlmException TooLarge(FormattableString cause) => GlmException.Of(
        $"{source} is too large to be a result that BayesGlm saved: {Invariant(cause)}.",
        $"Give Load what Save wrote, and nothing after it.");

    /// <summary>An object or a list whose end is still to come.</summary>
    private sealed class Container
    {
        public OrderedDictionary<string, SavedNode>? Members { get; init; }

        /// <summary>That of the member whose value comes next.</summary>
        public string Name { get; set; } = "";

        public List<SavedNode>? Items { get; set; }

        public bool HasOnlyNumbers => Members is null && Items is null;
    }
}
