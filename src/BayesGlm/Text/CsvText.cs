namespace BayesGlm.Text;

/// <summary>The cells of a CSV file that is written for a spreadsheet.</summary>
internal static class CsvText
{
    /// <summary>A leading apostrophe stops a spreadsheet from running a user's text as a formula.</summary>
    public static string Quote(string text)
    {
        string cell = TextTable.Clean(text).Replace("\"", "\"\"", StringComparison.Ordinal);
        return cell.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"\"'{cell}\"" : $"\"{cell}\"";
    }
}
