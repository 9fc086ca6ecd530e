using BayesGlm.Numerics;

namespace BayesGlm.Data;

/// <summary>Numbers, with NaN for a missing one. It owns the array, which designs share and nobody changes.</summary>
internal sealed class NumericVariable(string name, double[] values) : Variable(name)
{
    public double[] Values { get; } = values;

    public ColumnSummary Summary { get; } = ColumnSummary.Of(values);

    public override int Length => Values.Length;

    public override bool HasMissing => Summary.HasNaN;

    public override bool IsMissing(int row) => double.IsNaN(Values[row]);

    public override double Number(int row) => Values[row];

    public override NumericVariable Take(int[] rows) => new(Name, Array.ConvertAll(rows, row => Values[row]));
}
