using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace BayesGlm.Tests.Inference;

/// <summary>The checksum of a saved file, computed from the manual's description of it.</summary>
internal static class PlainChecksum
{
    public static string Of(JsonElement root)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        WriteMembers(writer, [.. root.EnumerateObject().Where(member => member.Name != "checksum")]);
        return Convert.ToHexStringLower(SHA256.HashData(bytes.ToArray()));
    }

    private static void Write(BinaryWriter writer, JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                WriteMembers(writer, [.. value.EnumerateObject()]);
                break;
            case JsonValueKind.Array:
                WriteTag(writer, 'a', value.GetArrayLength());
                value.EnumerateArray().ToList().ForEach(item => Write(writer, item));
                break;
            case JsonValueKind.String:
                WriteText(writer, value.GetString()!);
                break;
            case JsonValueKind.Number:
                WriteTag(writer, 'n', value.GetDouble() == 0 ? 0 : value.GetDouble());
                break;
            default:
                WriteTag(writer, 'b', value.ValueKind switch { JsonValueKind.True => 1, JsonValueKind.False => 0, _ => -1 });
                break;
        }
    }

    private static void WriteMembers(BinaryWriter writer, JsonProperty[] members)
    {
        WriteTag(writer, 'o', members.Length);
        foreach (JsonProperty member in members.OrderBy(member => member.Name, StringComparer.Ordinal))
        {
            WriteText(writer, member.Name);
            Write(writer, member.Value);
        }
    }

    private static void WriteText(BinaryWriter writer, string text)
    {
        WriteTag(writer, 's', Encoding.UTF8.GetByteCount(text));
        writer.Write(Encoding.UTF8.GetBytes(text));
    }

    private static void WriteTag(BinaryWriter writer, char letter, double number)
    {
        writer.Write((byte)letter);
        writer.Write(number);
    }
}
