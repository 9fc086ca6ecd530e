namespace BayesGlm.Data.Csv;

/// <summary>Recognises the row of totals that ends many spreadsheets, which a model would take for one huge observation.</summary>
internal static class TotalsRow
{
    private static readonly string[] Labels = ["total", "totals", "grand total", "sum", "all", "summe", "gesamt", "totale", "totaal"];

    /// <summary>Whether the last row is labelled as a total, and some number in it is the sum of those above.</summary>
    public static bool Ends(StoredColumn[] columns)
    {
        int last = columns[0].Variable.Length - 1;
        return last >= 2 && columns.Any(column => IsLabelled(column, last)) && columns.Any(column => AddsUp(column, last));
    }

    private static bool IsLabelled(StoredColumn column, int last) =>
        column.Variable is FactorVariable factor
        && Labels.Contains(column.Text(last)?.TrimEnd(':'), StringComparer.OrdinalIgnoreCase)
        && Array.IndexOf(factor.Codes, factor.Codes[last]) == last;

    private static bool AddsUp(StoredColumn column, int last) =>
        column.Variable is NumericVariable { Values: var values }
        && values[last] != 0
        && Math.Abs(values.Take(last).Where(double.IsFinite).Sum() - values[last]) < 1e-3 * Math.Abs(values[last]);
}
