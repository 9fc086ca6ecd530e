using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace BayesGlm.Text.Json;

/// <summary>
/// SHA-256 of what a saved file says, and not of how it is laid out: a changed digit is noticed, but the file survives
/// a formatter, other line endings, or a database that reorders its members.
/// </summary>
internal sealed class SavedChecksum(IncrementalHash hash)
{
    public const string Name = "checksum";

    private const int MostPendingBytes = 1 << 16;

    private readonly ArrayBufferWriter<byte> pending = new();

    public static string Of(SavedNode.Object root)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var checksum = new SavedChecksum(hash);
        checksum.AddMembers(root.Members.Where(member => member.Key != Name));
        hash.AppendData(checksum.pending.WrittenSpan);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void Add(SavedNode value)
    {
        switch (value)
        {
            case SavedNode.Object node:
                AddMembers(node.Members);
                break;
            case SavedNode.List list:
                Add('a', list.Items.Count);
                foreach (SavedNode item in list.Items)
                {
                    Add(item);
                }

                break;
            case SavedNode.Numbers numbers:
                AddNumbers(numbers.Values);
                break;
            case SavedNode.Text text:
                AddText(text.Value);
                break;
            case SavedNode.Number number:
                AddNumber(number.Value);
                break;
            case SavedNode.Boolean boolean:
                Add('b', boolean.Value ? 1 : 0);
                break;
            default:
                Add('b', -1);
                break;
        }
    }

    private void AddMembers(IEnumerable<KeyValuePair<string, SavedNode>> members)
    {
        KeyValuePair<string, SavedNode>[] sorted = [.. members.OrderBy(member => member.Key, StringComparer.Ordinal)];
        Add('o', sorted.Length);
        foreach ((string name, SavedNode value) in sorted)
        {
            AddText(name);
            Add(value);
        }
    }

    private void AddNumbers(ReadOnlySpan<double> values)
    {
        Add('a', values.Length);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                AddNumber(value);
            }
            else
            {
                AddText(SavedNode.NameOf(value));
            }
        }
    }

    /// <summary>Many tools drop the sign of a zero, so it does not count.</summary>
    private void AddNumber(double number) => Add('n', number != 0 ? number : 0);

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
