using System.Text;
using System.Text.RegularExpressions;

namespace BayesGlm.Data.Decoding;

/// <summary>Tells from its first bytes whether a file is a text table, and in what encoding.</summary>
internal static partial class FileKinds
{
    private const string Export = "Save the table as CSV from the program that made it";
    private const string Unpack = "Unpack it first";
    private const string UseExcel = "Read a workbook with the package BayesGlm.Excel, or save the sheet as CSV";

    // Each byte is written as the character of its number.
    private static readonly (string Start, string Kind, string Remedy)[] Signatures =
    [
        ("PK\x03\x04", "a workbook or a zip archive", $"{UseExcel}; unpack an archive"),
        ("\xD0\xCF\x11\xE0", "an Excel workbook or another Office file", UseExcel),
        ("PAR1", "a Parquet file", "Read it with the package BayesGlm.Parquet"),
        ("ARROW1", "an Arrow or Feather file", Export),
        ("SQLite format 3", "an SQLite database", "Query it, and use Dataset.FromReader"),
        ("<stata_dta>", "a Stata file", Export),
        ("$FL2", "an SPSS file", Export),
        ("$FL3", "an SPSS file", Export),
        ("HEADER RECORD*******", "a SAS transport file", Export),
        (new string('\0', 12) + "\xC2\xEA\x81\x60", "a SAS file", Export),
        ("X\n\0\0\0", "an R object (.rds)", Export),
        ("RDX", "an R workspace (.RData)", Export),
        ("\x89HDF", "an HDF5 file", Export),
        ("%PDF-", "a PDF document", Export),
        ("BZh", "compressed with bzip2", Unpack),
        ("\u00FD7zXZ", "compressed with xz", Unpack),
        ("(\xB5/\xFD", "compressed with Zstandard", Unpack),
        ("7z\xBC\xAF", "a 7-Zip archive", Unpack),
    ];

    [GeneratedRegex("""^\s*(\[\s*(\{|\[)|\{\s*"[^"]*"\s*:)""")]
    private static partial Regex Json { get; }

    [GeneratedRegex(@"^\s*<(\?xml|!DOCTYPE|html|table)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Markup { get; }

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <summary>In UTF-16, digits and separators have a zero in every other byte.</summary>
    public static Encoding? WideEncoding(ReadOnlySpan<byte> head)
    {
        Span<int> zeros = [0, 0];
        for (int index = 0; index < head.Length; index++)
        {
            zeros[index % 2] += head[index] == 0 ? 1 : 0;
        }

        if (Math.Abs(zeros[1] - zeros[0]) <= head.Length / 8)
        {
            return null;
        }

        return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>Throws, naming what the file is, unless it may be a table in the encoding.</summary>
    public static void RequireText(ReadOnlySpan<byte> head, Encoding encoding, char? separator)
    {
        string bytes = Encoding.Latin1.GetString(head);

        // A column may be named PAR1, so a short signature counts only beside bytes that text does not have.
        bool hasControls = bytes.Any(IsBinary);
        foreach (var (start, kind, remedy) in Signatures)
        {
            if (bytes.StartsWith(start, StringComparison.Ordinal) && (start.Length > 4 || hasControls))
            {
                throw Refusal(kind, remedy);
            }
        }

        var lenient = (Encoding)encoding.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        string text = lenient.GetString(head).TrimStart('\uFEFF').TrimEnd('\0');
        if (text.Count(c => IsBinary(c) && c != separator) > Math.Max(2, text.Length / 20))
        {
            throw Refusal("binary", $"{Export}; if it is text, set CsvOptions.Encoding");
        }

        if (Json.IsMatch(text))
        {
            throw Refusal("JSON", "Deserialize it, and use Dataset.FromRecords");
        }

        if (Markup.IsMatch(text))
        {
            throw Refusal("XML or HTML", Export);
        }
    }

    private static bool IsBinary(char c) => c is < '\t' or (> '\r' and < '\x1A');

    private static GlmException Refusal(string kind, string remedy) =>
        new($"The file is {kind}, not a text table. {remedy}.");
}
