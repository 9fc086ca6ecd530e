namespace BayesGlm;

/// <summary>A value of a row that lies outside what the model was fitted to.</summary>
public sealed class Extrapolation
{
    internal Extrapolation(int sourceIndex, string column, ExtrapolationKind kind) =>
        (SourceIndex, Column, Kind) = (sourceIndex, column, kind);

    /// <summary>The row of the data, counted from 0. It is 0 for a scorer's record.</summary>
    public int SourceIndex { get; }

    /// <summary>The column, or the name of a grouping factor such as <c>b:a</c>.</summary>
    public string Column { get; }

    /// <summary>How the value lies outside.</summary>
    public ExtrapolationKind Kind { get; }

    /// <summary>The row, the column and what is unusual there.</summary>
    public override string ToString() => $"{Quoted.Row(SourceIndex)}: {Quoted.Text(Column)} " + Kind switch
    {
        ExtrapolationKind.BelowRange => "is below the fitted range",
        ExtrapolationKind.AboveRange => "is above the fitted range",
        ExtrapolationKind.NewLevel => "has a new level",
        _ => "has a lumped level",
    };
}
