namespace BayesGlm.Design;

/// <summary>The matrix X, in the user's units. Each column belongs to one dense column or one factor term.</summary>
internal sealed class DesignMatrix(int rows, int columns, DenseColumn[] dense, FactorTerm[] factors)
{
    /// <summary>The most coefficients of a model: their covariance matrix then takes 200 MB.</summary>
    public const int MaxColumns = 5_000;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public DenseColumn[] Dense { get; } = dense;

    public FactorTerm[] Factors { get; } = factors;

    /// <summary>Writes out one row in full.</summary>
    public void CopyRow(int row, Span<double> destination)
    {
        destination.Clear();
        foreach (DenseColumn column in Dense)
        {
            destination[column.Column] = column.Values?[row] ?? 1;
        }

        foreach (FactorTerm term in Factors)
        {
            foreach (Entry entry in term.Coding[term.Cells[row]])
            {
                destination[entry.Index] = entry.Value * (term.Multiplier?[row] ?? 1);
            }
        }
    }
}
