namespace BayesGlm.Priors;

/// <summary>
/// A conjugate prior, as totals and weights that add to the data's. Both kinds are for the data's rows and then for the
/// points.
/// </summary>
/// <param name="Counted">Those in units of data weight.</param>
/// <param name="Density">Those that state a density, and so count in proportion to the dispersion.</param>
internal sealed record PseudoData(RowTotals? Counted, RowTotals? Density)
{
    /// <summary>Rows of X that follow the data's, at offset zero.</summary>
    public DesignMatrix? Points { get; init; }

    /// <summary>Whether the totals and weights state the user's beliefs, and are not a reference prior's.</summary>
    public bool HoldsBeliefs { get; init; }

    /// <summary>Where the prior takes away all of a pattern's weight; null if it never does.</summary>
    public WeightLimit? WeightLimit { get; init; }

    /// <summary>Whether the prior keeps rising with some mean.</summary>
    public bool RisesWithMean => Parts.Any(part =>
        part.Weights.Where((weight, row) => weight < 0 || (weight == 0 && part.Totals[0][row] > 0)).Any());

    private IEnumerable<RowTotals> Parts => new[] { Counted, Density }.OfType<RowTotals>();

    /// <summary>The data's totals and weights with the prior's, at a dispersion.</summary>
    public RowTotals AddTo(RowTotals data, double dispersion)
    {
        RowTotals totals = Counted is null ? data : data.Plus(Counted);
        return Density is null ? totals : totals.Plus(Density, dispersion);
    }

    /// <summary>The prior's alone, in arrays of their own.</summary>
    public RowTotals At(double dispersion) => AddTo(Parts.First().Zeros(), dispersion);

    /// <summary>
    /// The points as they identify coefficients. One that holds no belief must not, so it takes the values of one that
    /// does.
    /// </summary>
    public DesignMatrix? IdentifyingPoints(int dataRows)
    {
        if (Points is null)
        {
            return null;
        }

        bool HoldsBelief(int point) =>
            Parts.Any(part => part.Weights[dataRows + point] != 0 || part.Totals[0][dataRows + point] != 0);
        int[] believed = [.. Enumerable.Range(0, Points.Rows).Where(HoldsBelief)];
        int StandIn(int point) => HoldsBelief(point) ? point : believed[0];
        return believed.Length == Points.Rows || believed.Length == 0
            ? Points
            : Points.Take([.. Enumerable.Range(0, Points.Rows).Select(StandIn)]);
    }
}
