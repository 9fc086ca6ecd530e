using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>
/// SHA-256 of what a saved file says, and not of how it is laid out: a changed digit is noticed, but the file survives
/// a formatter, other line endings, or a database that reorders its members.
/// </summary>
internal sealed class SavedChecksum
{
    public const string Name = "checksum";

    private const int MostPendingBytes = 1 << 16;

    private readonly IncrementalHash hash;
    private readonly ArrayBufferWriter<byte> pending = new();

    private SavedChecksum(IncrementalHash hash) => this.hash = hash;

    public static string Of(JsonElement root)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var checksum = new SavedChecksum(hash);
        checksum.AddMembers(root.EnumerateObject().Where(member => !member.NameEquals(Name)));
        hash.AppendData(checksum.pending.WrittenSpan);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void Add(JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                AddMembers(value.EnumerateObject());
                break;
            case JsonValueKind.Array:
                Add('a', value.GetArrayLength());
                foreach (JsonElement item in value.EnumerateArray())
                {
                    Add(item);
                }

                break;
            case JsonValueKind.String:
                AddText(value.GetString()!);
                break;
            case JsonValueKind.Number:
                // Many tools drop the sign of a zero.
                Add('n', value.TryGetDouble(out double number) && number != 0 ? number : 0);
                break;
            default:
                Add('b', value.ValueKind switch { JsonValueKind.True => 1, JsonValueKind.False => 0, _ => -1 });
                break;
        }
    }

    private void AddMembers(IEnumerable<JsonProperty> members)
    {
        JsonProperty[] sorted = [.. members.OrderBy(member => member.Name, StringComparer.Ordinal)];
        Add('o', sorted.Length);
        foreach (JsonProperty member in sorted)
        {
            AddText(member.Name);
            Add(member.Value);
        }
    }

    private void AddText(string text)
    {
        Add('s', Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, pending);
    }

    private void Add(char tag, double number)
    {
        if (pending.WrittenCount > MostPendingBytes)
        {
            hash.AppendData(pending.WrittenSpan);
            pending.ResetWrittenCount();
        }

        Span<byte> bytes = pending.GetSpan(1 + sizeof(double));
        bytes[0] = (byte)tag;
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[1..], number);
        pending.Advance(1 + sizeof(double));
    }
}
