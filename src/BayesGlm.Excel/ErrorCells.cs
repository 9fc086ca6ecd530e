using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace BayesGlm.Excel;

/// <summary>Finds an .xlsx sheet's cells with errors such as #DIV/0!, which ExcelDataReader gives as empty.</summary>
internal static class ErrorCells
{
    /// <summary>Their text, by row and column from 0. The stream's position is kept.</summary>
    public static Dictionary<(int Row, int Column), string> Of(
        Stream workbook, string sheet, CancellationToken cancellation)
    {
        long position = workbook.Position;
        try
        {
            workbook.Position = 0;
            if (workbook.ReadByte() != 'P')
            {
                return [];
            }

            using var archive = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
            return PartOf(archive, sheet) is { } part ? Read(part, cancellation) : [];
        }
        finally
        {
            workbook.Position = position;
        }
    }

    private static ZipArchiveEntry? PartOf(ZipArchive archive, string sheet)
    {
        string? id = Linked("xl/workbook.xml", "name", sheet, "id");
        string? target = Linked("xl/_rels/workbook.xml.rels", "Id", id, "Target");
        return target is null ? null : archive.GetEntry(target.StartsWith('/') ? target[1..] : "xl/" + target);

        // An attribute of the element that another attribute picks out.
        string? Linked(string part, string key, string? value, string wanted)
        {
            using var xml = archive.GetEntry(part) is { } entry
                ? XmlReader.Create(entry.Open(), new() { CloseInput = true })
                : null;
            var elements = xml is null ? [] : XDocument.Load(xml).Descendants();
            var element = elements.FirstOrDefault(each => each.Attribute(key)?.Value == value);
            return element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == wanted)?.Value;
        }
    }

    private static Dictionary<(int, int), string> Read(ZipArchiveEntry part, CancellationToken cancellation)
    {
        Dictionary<(int, int), string> errors = [];
        using var xml = XmlReader.Create(part.Open(), new() { CloseInput = true });
        while (xml.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            bool isError = xml.LocalName == "c" && xml.GetAttribute("t") == "e";
            if (isError && xml.GetAttribute("r") is { } address && xml.ReadToDescendant("v", xml.NamespaceURI))
            {
                var letters = address.TakeWhile(char.IsAsciiLetterUpper);
                int column = letters.Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1);
                int row = XmlConvert.ToInt32(string.Concat(address.Where(char.IsAsciiDigit)));
                errors[(row - 1, column - 1)] = xml.ReadElementContentAsString();
            }
        }

        return errors;
    }
}
