using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Tables;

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

    internal Dataset(IEnumerable<StoredColumn> columns, ReadingRecord? record = null)
    {
        Record = record ?? ReadingRecord.Empty;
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
                    $"Column {Quoted.Text(column.Name)} has {column.Variable.Length} values,",
                    $"but the data have {RowCount} rows.",
                    $"Give one value for each row.");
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

    /// <summary>
    /// What reading dropped, skipped, reinterpreted or doubted, one sentence or two for each. A data set made from this
    /// one keeps them, and a result's warnings repeat those that touch its model.
    /// </summary>
    public IReadOnlyList<string> Notes => Record.Notes;

    internal ReadingRecord Record { get; }

    /// <summary>A copy of a numeric column, with NaN for a missing value. False and true are 0 and 1.</summary>
    /// <exception cref="GlmException">There is no such column, or it does not hold numbers.</exception>
    public double[] Numbers(string name) => Stored(name).RequireNumbers().ToNumbers();

    /// <summary>A copy of any column as text, with null for a missing value.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public string?[] Texts(string name) => [.. Enumerable.Range(0, RowCount).Select(Stored(name).Text)];

    /// <summary>
    /// A copy of a column of dates, with null for a missing one. A time that has an offset is given in UTC.
    /// </summary>
    /// <remarks>
    /// In a formula and in <see cref="Numbers"/>, <c>visit.days</c> is the column <c>visit</c> as days since
    /// 1970-01-01.
    /// </remarks>
    /// <exception cref="GlmException">
    /// There is no such column, or a value is not a date or reads as more than one.
    /// </exception>
    public DateTime?[] Dates(string name)
    {
        DateColumn dates = Stored(name).Dates;
        return [.. Enumerable.Range(0, RowCount).Select(row => dates[row])];
    }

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
        return new(columns.ExceptBy(names.Select(name => Stored(name).Name), column => column.Name), Record);
    }

    /// <summary>
    /// The data with a column made a factor whose reference is the given level. The other levels keep their order.
    /// </summary>
    /// <exception cref="GlmException">There is no such column or level.</exception>
    public Dataset WithReference(string name, string level)
    {
        ArgumentNullException.ThrowIfNull(level);
        return Convert(name, new(Factors.WithReference(Labels(name), level)));
    }

    /// <summary>
    /// The data with a column made a factor whose levels are in the given order. The first is the reference.
    /// </summary>
    /// <exception cref="GlmException">
    /// There is no such column, a level is given twice, or a value is not among the levels.
    /// </exception>
    public Dataset WithLevels(string name, params IEnumerable<string> levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        return Convert(name, new(Factors.WithLevels(Labels(name), [.. levels])));
    }

    /// <summary>The data with a column made a factor of its values as they stand: numbers, dates or mixed.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public Dataset WithFactor(string name) => Convert(name, new(Labels(name)));

    /// <summary>
    /// The data with a column of text made numbers. A unit that they share is left out, and NA and the like become
    /// missing values.
    /// </summary>
    /// <param name="name">The column.</param>
    /// <param name="decimalMark">
    /// '.' or ','; the other may then group thousands. By default the numbers themselves tell.
    /// </param>
    /// <exception cref="GlmException">
    /// There is no such column, or a value is not a number, has another unit, or reads two ways.
    /// </exception>
    public Dataset WithNumbers(string name, char? decimalMark = null)
    {
        if (decimalMark is not (null or '.' or ','))
        {
            throw new GlmException("The decimal mark must be '.' or ','.");
        }

        bool isText = Stored(name).Variable is FactorVariable { IsLogical: false };
        return isText ? Convert(name, DeclaredText.ToNumbers(Labels(name), decimalMark)) : this;
    }

    /// <summary>The data with a column read as dates in a .NET format, such as "d/M/yyyy" or "yyyyMMdd".</summary>
    /// <exception cref="GlmException">
    /// There is no such column, the format has no year, or a value does not have the format.
    /// </exception>
    public Dataset WithDates(string name, string format)
    {
        ArgumentNullException.ThrowIfNull(format);
        return Convert(name, StoredColumn.FromDates(DateColumn.Relabel(Labels(name), format)));
    }

    /// <summary>The size and the column names.</summary>
    public override string ToString() => Invariant($"{RowCount} rows of {Quoted.List(ColumnNames)}");

    internal bool Contains(string name) => positions.ContainsKey(name) || DatesOf(name) is not null;

    /// <summary>
    /// A column for use in a model: numeric or a factor. Throws if it is absent, or if it or the rows are unfit for
    /// use.
    /// </summary>
    internal Variable Column(string name)
    {
        Variable column = Stored(name).RequireFit();
        return Record.Objection is { } objection ? throw new GlmException(objection) : column;
    }

    /// <summary>A column whose values only serve as labels, whatever its type. Throws if it is absent.</summary>
    internal FactorVariable Labels(string name) => Stored(name).Labels();

    /// <summary>The data with a note that the whole table may be the wrong one.</summary>
    internal Dataset Doubting(string note) => new(columns, Record with
    {
        Notes = [note, .. Notes],
        RowNotes = [new(note), .. Record.RowNotes],
        NameHint = note,
    });

    internal DatasetRow Row(int index) => new(this, index);

    /// <summary>The given rows, in the given order.</summary>
    internal Dataset Take(int[] rows) => new(columns.Select(column => column.Take(rows)), Record.Take(rows));

    internal StoredColumn Stored(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (positions.TryGetValue(name, out int position))
        {
            return columns[position];
        }

        return DatesOf(name) is { } dates ? dates.Dates.Days.Noting(dates.Notes) : throw NoColumn(name);
    }

    internal GlmException NoColumn(string name) =>
        new($"There is no column {Quoted.Text(name)}. {Hint(name)} {Record.NameHint}".TrimEnd());

    /// <summary>The column whose days a name stands for, if there is one.</summary>
    private StoredColumn? DatesOf(string name)
    {
        bool namesDays = name.EndsWith(DateText.DaysSuffix, StringComparison.Ordinal);
        return namesDays && positions.TryGetValue(name[..^DateText.DaysSuffix.Length], out int position)
            ? columns[position]
            : null;
    }

    /// <summary>Replaces a column by another form of the same cells, of which its notes are still true.</summary>
    private Dataset Convert(string name, StoredColumn converted) => Put(converted.Noting(Stored(name).Notes));

    private string Hint(string absent) => Hint(absent, Record.AllNames ?? ColumnNames);

    private static string Hint(string absent, IReadOnlyList<string> names) => names is [var only]
        && only.Split(' ').Contains(absent)
        ? $"The only column is {Quoted.Text(only)}. If spaces divide the file's cells, set CsvOptions.Separator to ' '."
        : NearestName.Hint(absent, names, "columns");

    internal Dataset Put(Variable variable) => Put(new StoredColumn(variable));

    private Dataset Put(StoredColumn column)
    {
        ArgumentException.ThrowIfNullOrEmpty(column.Name, "name");
        if (!positions.TryGetValue(column.Name, out int position))
        {
            return new(columns.Append(column), Record);
        }

        return column.Variable.Length == RowCount
            ? new(columns.Select((old, index) => index == position ? column : old), Record)
            : throw GlmException.Of(
                $"Column {Quoted.Text(column.Name)} has {RowCount} rows,",
                $"so {column.Variable.Length} values cannot replace it.");
    }
}
