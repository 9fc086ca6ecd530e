using System.Globalization;

namespace BayesGlm.Samples;

/// <summary>Prints a table of docs/papers.md. A bar divides the cells of a row.</summary>
internal static class PaperTable
{
    public static void Write(TextWriter output, string title, string header, params FormattableString[] rows) =>
        Write(output, title, header, rows.AsEnumerable());

    public static void Write(TextWriter output, string title, string header, IEnumerable<FormattableString> rows)
    {
        string[][] cells = [.. rows.Select(row => row.ToString(new Figures())).Prepend(header).Select(Split)];
        int[] widths = [.. cells[0].Select((_, column) => cells.Max(row => row[column].Length))];

        output.WriteLine(title);
        foreach (string[] row in cells)
        {
            output.WriteLine($"| {string.Join(" | ", row.Select((cell, column) => cell.PadRight(widths[column])))} |");
        }

        output.WriteLine();
    }

    private static string[] Split(string row) => row.Split('|', StringSplitOptions.TrimEntries);

    /// <summary>Formats lists and numbers. "S4" means four significant digits, with any trailing zeros.</summary>
    private sealed class Figures : IFormatProvider, ICustomFormatter
    {
        private static readonly NumberFormatInfo Signs = new() { NegativeSign = "−", PositiveInfinitySymbol = "∞" };

        public object GetFormat(Type? formatType) => this;

        public string Format(string? format, object? arg, IFormatProvider? formatProvider) => arg switch
        {
            IEnumerable<double> list => string.Join(", ", list.Select(each => Format(format, each, this))),
            double value when format is ['S', char digits] && double.IsNormal(value) =>
                value.ToString($"F{Math.Max(0, digits - '1' - (int)Math.Floor(Math.Log10(Math.Abs(value))))}", Signs),
            double value => value.ToString(format is ['S', _] ? null : format, Signs),
            _ => $"{arg}",
        };
    }
}
