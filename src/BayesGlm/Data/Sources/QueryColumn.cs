using System.Data;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Sources;

/// <summary>
/// Reads one column of a query. A value that its provider cannot convert, such as a decimal of 40 digits, costs only
/// that column.
/// </summary>
internal sealed class QueryColumn(IDataRecord record, int position, string name)
{
    private ValueCollector collector = new(name);
    private int count;
    private string? fault;

    public void ReadValue()
    {
        try
        {
            if (fault is null)
            {
                collector.Add(record.GetValue(position));
            }
        }
        catch (Exception cause) when (IsConversionFault(cause))
        {
            fault = $"Column {Quoted.Text(name)} could not be read in {Quoted.Row(count)}. "
                + $"Cast it to a double or to text in the query. The provider says: {cause.Message}";
        }

        count++;
    }

    /// <summary>The values read since the last call.</summary>
    public StoredColumn TakeColumn()
    {
        StoredColumn column = fault is null ? collector.ToColumn() : StoredColumn.Unreadable(name, count, fault);
        bool hasNumbers = column.Variable is NumericVariable { Values: var values } && !values.All(double.IsNaN);
        (collector, count) = (new(name) { FollowsNumbers = collector.FollowsNumbers || hasNumbers }, 0);
        return column;
    }

    private static bool IsConversionFault(Exception cause) => cause is InvalidCastException or InvalidOperationException
        or OverflowException or NotSupportedException or FormatException or ArgumentException;
}
