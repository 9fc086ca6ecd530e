using BayesGlm.Data;

namespace BayesGlm;

/// <summary>An immutable table of named columns, each of numbers or of categories.</summary>
public sealed partial class Dataset
{
    private readonly StoredColumn[] columns;
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);

    internal Dataset(params Variable[] columns)
        : this(columns.Select(column => new StoredColumn(column)))
    {
    }

    internal Dataset(IEnumerable<StoredColumn> columns)
    {
        this.columns = [.. columns];
        ColumnNames = Array.AsReadOnly(Array.ConvertAll(this.columns, column => column.Name));
        foreach (var column in this.columns)
        {
            if (!positions.TryAdd(column.Name, positions.Count))
            {
                throw GlmException.Of($"Two columns are named {Quoted.Text(column.Name)}. Rename one of them.");
            }

            if (column.Variable.Length != RowCount)
            {
                throw GlmException.Of(
                    $"Column {Quoted.Text(column.Name)} has {column.Variable.Length} values, but the data have {RowCount} rows. Give one value for each row.");
            }
        }
    }

    /// <summary>The data set with no columns, to which <c>With</c> adds.</summary>
    public static Dataset Empty { get; } = new();

    /// <summary>The number of rows.</summary>
    public int RowCount => columns.Length == 0 ? 0 : columns[0].Variable.Length;

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>The rows, in order.</summary>
    public IEnumerable<DatasetRow> Rows => Enumerable.Range(0, RowCount).Select(Row);

    /// <summary>A copy of a numeric column, with NaN for a missing value. False and true are 0 and 1.</summary>
    /// <exception cref="GlmException">There is no such column, or it does not hold numbers.</exception>
    public double[] Numbers(string name) => Stored(name).RequireNumbers().ToNumbers();

    /// <summary>A copy of any column as text, with null for a missing value.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public string?[] Texts(string name) => [.. Enumerable.Range(0, RowCount).Select(Stored(name).Text)];

    /// <summary>The levels that a column has as a factor, in order. The first is the reference.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public IReadOnlyList<string> Levels(string name) => Array.AsReadOnly(Labels(name).Levels);

    /// <summary>The rows that meet a condition, in order and numbered afresh. Levels keep their order.</summary>
    public Dataset Where(Func<DatasetRow, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        return Take([.. Rows.Where(predicate).Select(row => row.Index)]);
    }

    /// <summary>The data without some columns, such as those that a formula's dot should leave out.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public Dataset Without(params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        return new(columns.Except(names.Select(Stored)));
    }

    /// <summary>The data with a column made a factor whose reference is the given level. The other levels keep their order.</summary>
    /// <exception cref="GlmException">There is no such column or level.</exception>
    public Dataset WithReference(string name, string level)
    {
        ArgumentNullException.ThrowIfNull(level);
        return Put(Factors.WithReference(Labels(name), level));
    }

    /// <summary>The data with a column made a factor whose levels are in the given order. The first is the reference.</summary>
    /// <exception cref="GlmException">There is no such column, a level is given twice, or a value is not among the levels.</exception>
    public Dataset WithLevels(string name, params IEnumerable<string> levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        return Put(Factors.WithLevels(Labels(name), [.. levels]));
    }

    /// <summary>The data with a column made a factor of its values as they stand, be they numbers, dates or mixed.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public Dataset WithFactor(string name) => Put(Labels(name));

    /// <summary>The size and the column names.</summary>
    public override string ToString() => FormattableString.Invariant($"{RowCount} rows of {Quoted.List(ColumnNames)}");

    /// <summary>How messages name a row, given its index from 0.</summary>
    internal static string RowName(int index) => FormattableString.Invariant($"row {index + 1}");

    internal bool Contains(string name) => positions.ContainsKey(name);

    /// <summary>A column for use in a model: numeric or a factor. Throws if it is absent or unfit for use.</summary>
    internal Variable Column(string name) => Stored(name).RequireFit();

    /// <summary>A column whose values only serve as labels, whatever its type. Throws if it is absent.</summary>
    internal FactorVariable Labels(string name) => Stored(name).Labels();

    internal DatasetRow Row(int index) => new(this, index);

    /// <summary>The given rows, in the given order.</summary>
    internal Dataset Take(int[] rows) => new(columns.Select(column => column.Take(rows)));

    internal StoredColumn Stored(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return positions.TryGetValue(name, out int position)
            ? columns[position]
            : throw GlmException.Of($"There is no column {Quoted.Text(name)}. {Hint(name)}");
    }

    private string Hint(string absent) => columns is [{ Name: var only }] && only.Split(' ').Contains(absent)
        ? $"The only column is {Quoted.Text(only)}. If spaces divide the file's cells, set CsvOptions.Separator to ' '."
        : NearestName.Hint(absent, ColumnNames, "columns");

    internal Dataset Put(Variable variable) => Put(new StoredColumn(variable));

    private Dataset Put(StoredColumn column)
    {
        ArgumentException.ThrowIfNullOrEmpty(column.Name, "name");
        if (!positions.TryGetValue(column.Name, out int position))
        {
            return new(columns.Append(column));
        }

        return column.Variable.Length == RowCount
            ? new(columns.Select((old, index) => index == position ? column : old))
            : throw GlmException.Of($"Column {Quoted.Text(column.Name)} has {RowCount} rows, so {column.Variable.Length} values cannot replace it.");
    }
}
