namespace BayesGlm.Data;

/// <summary>Numbers, with NaN for a missing one. It owns the array, which designs share and nobody changes.</summary>
internal sealed class NumericVariable(string name, double[] values) : Variable(name)
{
    private readonly Lazy<ColumnSummary> summary =
        new(() => ColumnSummary.Of(values), LazyThreadSafetyMode.PublicationOnly);

    public double[] Values => values;

    /// <summary>It waits until it is needed, since most tables have columns that no model uses.</summary>
    public ColumnSummary Summary => summary.Value;

    public override int Length => Values.Length;

    public override bool HasMissing => Summary.HasNaN;

    public override bool IsMissing(int row) => double.IsNaN(Values[row]);

    public override double Number(int row) => Values[row];

    public override NumericVariable Take(int[] rows) => new(Name, Array.ConvertAll(rows, row => Values[row]));
}
