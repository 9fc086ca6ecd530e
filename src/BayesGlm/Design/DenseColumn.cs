namespace BayesGlm.Design;

/// <summary>A numeric column of a design. The values are shared with the data, and null stands for all ones.</summary>
internal sealed record DenseColumn(int Column, double[]? Values, ColumnSummary Summary)
{
    public DenseColumn(int column, double[] values)
        : this(column, values, ColumnSummary.Of(values))
    {
    }

    public static DenseColumn Ones(int column) => new(column, null, new ColumnSummary(1, 1, 1, 0));

    /// <summary>The given rows, in the given order.</summary>
    public DenseColumn Take(int[] kept) => Values is null ? this : new(Column, DesignMatrix.Gather(Values, kept));

    public DenseColumn Append(DenseColumn more) => Values is null ? this : new(Column, [.. Values, .. more.Values!]);
}
