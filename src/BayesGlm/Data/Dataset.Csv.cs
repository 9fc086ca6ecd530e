using System.Globalization;
using BayesGlm.Data;

namespace BayesGlm;

public sealed partial class Dataset
{
    /// <summary>Reads a comma-separated file with a header.</summary>
    public static Dataset ReadCsv(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Where(line => line.Length > 0).Select(line => Array.ConvertAll(line.Split(','), cell => cell.Trim('"')))];
        return new(rows[0].Select((name, column) => new StoredColumn(Parse(name, [.. rows.Skip(1).Select(row => row[column] is "" or "NA" ? null : row[column])]))));

        static Variable Parse(string name, string?[] cells) =>
            cells.All(cell => cell is null || double.TryParse(cell, CultureInfo.InvariantCulture, out _))
                ? new NumericVariable(name, Array.ConvertAll(cells, cell => cell is null ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)))
                : cells.All(cell => cell is null || bool.TryParse(cell, out _))
                    ? Factors.FromLogical(name, cells.Select(cell => cell is null ? (bool?)null : bool.Parse(cell)))
                    : Factors.FromText(name, cells);
    }
}
