using BayesGlm.Data.Columns;
using BayesGlm.DataView;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace BayesGlm;

/// <summary>
/// Makes a <see cref="Dataset"/> from a <see cref="DataFrame"/> or any other ML.NET <see cref="IDataView"/>.
/// </summary>
public static class DataViewExtensions
{
    /// <summary>
    /// Copies the rows of a view. Null, NaN, empty text and the key 0 are missing values; a key column is a factor;
    /// and a vector of fixed size gives a column for each slot, named <c>vector.slot</c>. Columns of other types are
    /// left out.
    /// </summary>
    /// <exception cref="GlmException">Two columns have the same name.</exception>
    public static Dataset ToDataset(this IDataView view, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(view);

        // As an IDataView, a DataFrame gives 0 for null, so its columns are read directly.
        return view is DataFrame frame
            ? Dataset.FromTyped(frame.Columns.Select(column => Collect(column, cancellationToken)), notes: [])
            : ViewReader.Read(view, cancellationToken);
    }

    private static StoredColumn Collect(DataFrameColumn column, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return ValueCollector.Collect(column.Name, column.Cast<object?>());
    }
}
