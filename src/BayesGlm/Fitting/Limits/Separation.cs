using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>A way to infinity along which the likelihood rises for ever.</summary>
/// <param name="Direction">
/// The way, in working coefficients, of unit length. It moves every coefficient that the other rows leave free.
/// </param>
/// <param name="IsSeparated">The cells of <see cref="Recession"/> whose share it takes to 0.</param>
/// <param name="Held">Coefficients to hold still, so that the other rows identify the rest.</param>
/// <param name="Tie">A product of the direction with a working row is rounding error up to this size.</param>
internal sealed record Separation(double[] Direction, bool[] IsSeparated, bool[] Held, double Tie)
{
    /// <summary>For each of the user's coefficients, the sign of its infinity, or 0 if it is finite.</summary>
    public required int[] Signs { get; init; }

    /// <summary>
    /// Null unless the family has parts. The point then lies as far along the way as makes any difference.
    /// </summary>
    public LevelSpace? Level { get; init; }

    /// <summary>What the limit means, if every row still has an ordinary distribution there; otherwise null.</summary>
    public string[]? Meanings { get; init; }

    public int Cells => IsSeparated.AsSpan().Count(true);

    /// <summary>The coefficients that were held before a family with parts came to this limit.</summary>
    public bool[] HeldBefore => [.. Held.Zip(Level!.Probe, (isHeld, move) => isHeld && move == 0)];

    /// <summary>The log posterior at the end of the way, which has a maximum unless more cells can go.</summary>
    public LogPosterior Limit(LogPosterior posterior) => posterior with
    {
        Rows = Level is not null ? posterior.Rows
            : posterior.Rows.IsWhole ? AtLimit(posterior.Whole, posterior.Family, IsSeparated)
            : posterior.Rows.Select(new ToLimit(posterior.Family, Direction, Tie)),
        Held = Held,
    };

    private static Batch AtLimit(Batch batch, Family family, bool[] isSeparated)
    {
        const double Infinity = MeanFunction.InfinityStandIn;
        int rows = batch.Rows;
        if (!family.Definition.TakesOffset)
        {
            double[] Exclusions(bool[] cells) => Array.ConvertAll(cells, isGone => isGone ? -Infinity : 0);
            return batch with { Exclusions = [.. isSeparated.Chunk(rows).Select(Exclusions)] };
        }

        double[] offset = GC.AllocateUninitializedArray<double>(rows);
        double[]? finite = batch.Offset;
        for (int i = 0; i < rows; i++)
        {
            offset[i] = isSeparated[i] ? Infinity : isSeparated[rows + i] ? -Infinity : finite?[i] ?? 0;
        }

        return batch.WithOffset(offset);
    }

    /// <summary>Finds each batch's separated cells from the direction.</summary>
    private sealed record ToLimit(Family Family, double[] Direction, double Tie) : RowChange
    {
        public override Batch Apply(Batch rows) =>
            AtLimit(rows, Family, new Recession(rows, Family, new(Threads: 1, default)).SeparatedBy(Direction, Tie));
    }
}
