using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>The type that the whole source gives a column, and the value of each of its different cells.</summary>
internal sealed record ColumnForm(string Name)
{
    /// <summary>Null if the column is spooled as numbers, or has too many different cells to list.</summary>
    public string[]? Cells { get; init; }

    /// <summary>The number of each cell; null for a factor.</summary>
    public double[]? Numbers { get; init; }

    /// <summary>The level of each cell; null for numbers that have no labels of their own.</summary>
    public int[]? Codes { get; init; }

    public string[] Levels { get; init; } = [];

    public bool IsLogical { get; init; }

    /// <inheritdoc cref="StoredColumn.HasSharedLabels"/>
    public bool HasSharedLabels { get; init; }

    public UnlistedCells? Unlisted { get; init; }

    public string? Objection { get; init; }

    public bool IsIllegible { get; init; }

    public string? Caution { get; init; }

    public string[] Notes { get; init; } = [];

    /// <summary>A form with what is known against a column, and as yet no values.</summary>
    public static ColumnForm Of(StoredColumn column) => new(column.Name)
    {
        Objection = column.Objection,
        IsIllegible = column.IsIllegible,
        Caution = column.Caution,
        Notes = column.Notes,
    };

    public StoredColumn Dress(ColumnValues rows) => (Unlisted?.Read(Name, rows.Texts) ?? Listed(rows)) with
    {
        Objection = Objection,
        LevelsObjection = Unlisted?.LevelsObjection,
        HasSharedLabels = HasSharedLabels,
        IsIllegible = IsIllegible,
        Caution = Caution,
        Notes = Notes,
    };

    public static T[] Look<T>(T[] table, int[] indices, T missing)
    {
        T[] found = GC.AllocateUninitializedArray<T>(indices.Length);
        for (int row = 0; row < found.Length; row++)
        {
            found[row] = indices[row] < 0 ? missing : table[indices[row]];
        }

        return found;
    }

    private StoredColumn Listed(ColumnValues rows)
    {
        FactorVariable? labels = Codes is null ? null : new(Name, Look(Codes, rows.Cells, -1), Levels, IsLogical);
        return Cells is null ? new(new NumericVariable(Name, rows.Numbers))
            : Numbers is null ? new(labels!)
            : new(new NumericVariable(Name, Look(Numbers, rows.Cells, double.NaN))) { ExactLabels = labels };
    }
}

/// <summary>Some rows of a column: numbers, indices into its form's cells, or text. The others are empty.</summary>
internal sealed record ColumnValues(double[] Numbers, int[] Cells, string?[] Texts)
{
    public static ColumnValues None { get; } = new([], [], []);
}
