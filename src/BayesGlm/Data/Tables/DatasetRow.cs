namespace BayesGlm;

/// <summary>A view of one row of a <see cref="Dataset"/>.</summary>
public sealed class DatasetRow
{
    private readonly Dataset data;

    internal DatasetRow(Dataset data, int index)
    {
        this.data = data;
        Index = index;
    }

    /// <summary>The position of the row in its data set, from 0.</summary>
    public int Index { get; }

    /// <summary>The value in a numeric column, or NaN if it is missing. False and true are 0 and 1.</summary>
    /// <exception cref="GlmException">There is no such column, or it does not hold numbers.</exception>
    public double Number(string name) => data.Stored(name).RequireNumbers().Number(Index);

    /// <summary>The value in any column as text, or null if it is missing.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public string? Text(string name) => data.Stored(name).Text(Index);

    /// <summary>The value in a column of dates, or null if it is missing.</summary>
    /// <inheritdoc cref="Dataset.Dates" path="/exception"/>
    public DateTime? Date(string name) => data.Stored(name).Dates[Index];

    /// <summary>Whether the value in a column is missing.</summary>
    /// <exception cref="GlmException">There is no such column.</exception>
    public bool IsMissing(string name) => data.Stored(name).Variable.IsMissing(Index);
}
