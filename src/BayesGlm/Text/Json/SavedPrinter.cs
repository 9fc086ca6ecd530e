using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace BayesGlm.Text.Json;

/// <summary>
/// Writes indented JSON to a stream, a buffer at a time. A list of numbers takes one line: <see cref="Utf8JsonWriter"/>
/// would give a line to each number, or need the whole line in memory.
/// </summary>
internal sealed class SavedPrinter(Stream stream, bool omitsNumbers)
{
    private const int MostPendingBytes = 1 << 16, LongestNumber = 32, IndentSize = 2;

    private readonly ArrayBufferWriter<byte> pending = new();
    private long written;

    private static ReadOnlySpan<byte> Separator => ", "u8;

    public static void Print(SavedNode root, Stream stream) =>
        new SavedPrinter(stream, omitsNumbers: false).PrintFile(root);

    /// <summary>The size of the file if its lists of numbers were empty.</summary>
    public static long BytesWithoutNumbers(SavedNode root) =>
        new SavedPrinter(Stream.Null, omitsNumbers: true).PrintFile(root);

    public static int BytesInList(double value) => Format(value, stackalloc byte[LongestNumber]) + Separator.Length;

    /// <summary>The shortest digits that read back as the same bits.</summary>
    private static int Format(double value, Span<byte> bytes)
    {
        if (double.IsFinite(value))
        {
            value.TryFormat(bytes, out int digits, provider: CultureInfo.InvariantCulture);

            // The runtime's shortest digits of 2⁻²⁵ and 2⁻⁹⁵⁸ read back as the number below, and the first is a common
            // scale of a column.
            if (double.IsPow2(Math.Abs(value)) && double.Parse(bytes[..digits], CultureInfo.InvariantCulture) != value)
            {
                value.TryFormat(bytes, out digits, "G17", CultureInfo.InvariantCulture);
            }

            return digits;
        }

        int letters = Encoding.UTF8.GetBytes(SavedNode.NameOf(value), bytes[1..]);
        bytes[0] = bytes[letters + 1] = (byte)'"';
        return letters + 2;
    }

    private long PrintFile(SavedNode root)
    {
        Print(root, depth: 0);
        pending.Write("\n"u8);
        Send();
        stream.Flush();
        return written;
    }

    private void Print(SavedNode value, int depth)
    {
        switch (value)
        {
            case SavedNode.Object node:
                PrintLines("{}"u8, node.Members, depth, member =>
                {
                    PrintText(member.Key);
                    pending.Write(": "u8);
                    Print(member.Value, depth + 1);
                });
                break;
            case SavedNode.List list:
                PrintLines("[]"u8, list.Items, depth, item => Print(item, depth + 1));
                break;
            case SavedNode.Numbers numbers:
                PrintNumbers(omitsNumbers ? [] : numbers.Values);
                break;
            case SavedNode.Number number:
                PrintNumber(number.Value);
                break;
            case SavedNode.Text text:
                PrintText(text.Value);
                break;
            case SavedNode.Boolean boolean:
                pending.Write(boolean.Value ? "true"u8 : "false"u8);
                break;
        }
    }

    private void PrintLines<T>(ReadOnlySpan<byte> brackets, IReadOnlyList<T> items, int depth, Action<T> print)
    {
        pending.Write(brackets[..1]);
        for (int i = 0; i < items.Count; i++)
        {
            pending.Write(i == 0 ? [] : ","u8);
            StartLine(depth + 1);
            print(items[i]);
            SendIfFull();
        }

        if (items.Count > 0)
        {
            StartLine(depth);
        }

        pending.Write(brackets[1..]);
    }

    private void StartLine(int depth)
    {
        pending.Write("\n"u8);
        int indent = depth * IndentSize;
        pending.GetSpan(indent)[..indent].Fill((byte)' ');
        pending.Advance(indent);
    }

    private void PrintNumbers(ReadOnlySpan<double> values)
    {
        pending.Write("["u8);
        for (int i = 0; i < values.Length; i++)
        {
            pending.Write(i == 0 ? [] : Separator);
            PrintNumber(values[i]);
            SendIfFull();
        }

        pending.Write("]"u8);
    }

    private void PrintNumber(double value) => pending.Advance(Format(value, pending.GetSpan(LongestNumber)));

    /// <summary>
    /// The default escaping is for embedding in HTML, and would make the + and &lt; of a formula unreadable.
    /// </summary>
    private void PrintText(string text)
    {
        pending.Write("\""u8);
        pending.Write(JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).EncodedUtf8Bytes);
        pending.Write("\""u8);
    }

    private void SendIfFull()
    {
        if (pending.WrittenCount >= MostPendingBytes)
        {
            Send();
        }
    }

    private void Send()
    {
        stream.Write(pending.WrittenSpan);
        written += pending.WrittenCount;
        pending.ResetWrittenCount();
    }
}
