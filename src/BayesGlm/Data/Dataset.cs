using BayesGlm.Data;

namespace BayesGlm;

/// <summary>An immutable table of named columns.</summary>
public sealed partial class Dataset
{
    private readonly Variable[] columns;

    internal Dataset(params Variable[] columns)
    {
        this.columns = columns;
        ColumnNames = Array.AsReadOnly(Array.ConvertAll(columns, column => column.Name));
    }

    /// <summary>The data set with no columns, to which <c>With</c> adds.</summary>
    public static Dataset Empty { get; } = new();

    /// <summary>The number of rows.</summary>
    public int RowCount => columns.Length == 0 ? 0 : columns[0].Length;

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>A column for use in a model: numeric or a factor. Throws if it is absent or unfit for use.</summary>
    internal Variable Column(string name) =>
        Array.Find(columns, column => column.Name == name) ?? throw GlmException.Of($"There is no column '{name}'.");

    /// <summary>A column whose values only serve as labels, whatever its type. Throws if it is absent.</summary>
    internal FactorVariable Labels(string name) => (FactorVariable)Column(name);

    /// <summary>How messages name a row, given its index from 0.</summary>
    internal static string RowName(int index) => FormattableString.Invariant($"row {index + 1}");
}
