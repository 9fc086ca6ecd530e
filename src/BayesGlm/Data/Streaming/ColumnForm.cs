using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>The type that the whole source gives a column, and the value of each of its different cells.</summary>
internal sealed record ColumnForm(string Name)
{
    /// <summary>Null if the column is spooled as numbers.</summary>
    public string[]? Cells { get; init; }

    /// <summary>The number of each cell; null for a factor.</summary>
    public double[]? Numbers { get; init; }

    /// <summary>The level of each cell; null for numbers that have no labels of their own.</summary>
    public int[]? Codes { get; init; }

    public string[] Levels { get; init; } = [];

    public bool IsLogical { get; init; }

    /// <inheritdoc cref="StoredColumn.HasSharedLabels"/>
    public bool HasSharedLabels { get; init; }

    public string? Objection { get; init; }

    public bool IsIllegible { get; init; }

    public string? Caution { get; init; }

    public string[] Notes { get; init; } = [];

    /// <summary>The form of a column that has a row for each of the cells.</summary>
    public static ColumnForm Of(StoredColumn column, string[]? cells, bool isLabelled)
    {
        var factor = column.Variable as FactorVariable;
        FactorVariable? labels = factor ?? (isLabelled ? column.Labels() : column.ExactLabels);
        bool IsPlain(int row) =>
            labels!.IsMissing(row) || labels.LevelAt(row) == Factors.Label(column.Variable.Number(row));
        return new(column.Name)
        {
            Cells = cells,
            Numbers = cells is null ? null : (column.Variable as NumericVariable)?.Values,
            Codes = labels?.Codes,
            Levels = labels?.Levels ?? [],
            IsLogical = factor?.IsLogical == true,
            HasSharedLabels = factor is null && labels is not null && Enumerable.Range(0, labels.Length).All(IsPlain),
            Objection = column.Objection,
            IsIllegible = column.IsIllegible,
            Caution = column.Caution,
            Notes = column.Notes,
        };
    }

    /// <summary>The column for some rows, given as numbers or as indices into <see cref="Cells"/>.</summary>
    public StoredColumn Dress(ColumnValues rows)
    {
        FactorVariable? labels = Codes is null ? null : new(Name, Look(Codes, rows.Cells, -1), Levels, IsLogical);
        double[]? numbers = Cells is null ? rows.Numbers
            : Numbers is null ? null
            : Look(Numbers, rows.Cells, double.NaN);
        return new(numbers is null ? labels! : new NumericVariable(Name, numbers))
        {
            ExactLabels = numbers is null ? null : labels,
            HasSharedLabels = HasSharedLabels,
            Objection = Objection,
            IsIllegible = IsIllegible,
            Caution = Caution,
            Notes = Notes,
        };
    }

    public static T[] Look<T>(T[] table, int[] indices, T missing)
    {
        T[] found = GC.AllocateUninitializedArray<T>(indices.Length);
        for (int row = 0; row < found.Length; row++)
        {
            found[row] = indices[row] < 0 ? missing : table[indices[row]];
        }

        return found;
    }
}

/// <summary>Some rows of a column, as numbers or as indices into its form's cells. The other array is empty.</summary>
internal sealed record ColumnValues(double[] Numbers, int[] Cells)
{
    public static ColumnValues None { get; } = new([], []);
}
