namespace BayesGlm;

/// <summary>How much a fit depends on one row. With frequency weights it concerns one of its observations.</summary>
public sealed class RowInfluence
{
    internal RowInfluence(int sourceIndex, double leverage, double cooksDistance) =>
        (SourceIndex, Leverage, CooksDistance) = (sourceIndex, leverage, cooksDistance);

    /// <summary>The row of the data, counted from 0.</summary>
    public int SourceIndex { get; }

    /// <summary>
    /// The diagonal of the hat matrix, from 0 to 1. For a multinomial it is summed over the categories after the first.
    /// With parts or thresholds it is the row's share in the observed information, which may lie outside that range.
    /// </summary>
    public double Leverage { get; }

    /// <summary>Cook's distance, by one step; NaN where the row alone decides a coefficient.</summary>
    public double CooksDistance { get; }

    /// <summary>The row and both measures.</summary>
    public override string ToString() =>
        $"{Quoted.Row(SourceIndex)}: leverage {TextTable.Number(Leverage)}, "
        + $"Cook's distance {TextTable.Number(CooksDistance)}";
}
