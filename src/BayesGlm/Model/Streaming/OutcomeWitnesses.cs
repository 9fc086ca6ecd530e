namespace BayesGlm.Model.Streaming;

/// <summary>
/// For each outcome, the first row that has it in each cell of a factor term and each level of a group. With those
/// rows, a level that is empty in a sample is empty in all the data.
/// </summary>
internal sealed class OutcomeWitnesses
{
    public const long None = long.MaxValue;

    /// <summary>The source row for each outcome of each cell in turn.</summary>
    public long[] Rows { get; private set; } = [];

    public static long[] Earlier(long[] first, long[] second) =>
        first is [] ? second : second is [] ? first : [.. first.Zip(second, Math.Min)];

    public void Add(EncodedBatch batch)
    {
        Observations data = batch.Rows.Data;

        // The groups of a plain count or amount are never asked whether they are empty.
        bool asksGroups = data.Responses.Totals.Length > 1 || batch.Rows.Model.Family.HasParts;
        (int[] Cells, int Count)[] factors =
        [
            (new int[data.Rows], 1),
            .. data.Design.Factors.Select(term => (term.Cells, term.Coding.Length)),
            .. data.Groups.Where(_ => asksGroups).Select(group => (group.Levels, group.LevelCount)),
        ];
        int length = data.Responses.Totals.Length * factors.Sum(factor => factor.Count), start = 0;
        Rows = Rows is [] ? [.. Enumerable.Repeat(None, length)] : Rows;
        foreach (double[] totals in data.Responses.Totals)
        {
            foreach ((int[] cells, int count) in factors)
            {
                Note(batch, totals, cells, Rows.AsSpan(start, count));
                start += count;
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Note(EncodedBatch batch, double[] totals, int[] cells, Span<long> firsts)
    {
        for (int row = 0; row < cells.Length; row++)
        {
            // Rows that were held out may be of a new group.
            if (cells[row] >= 0 && firsts[cells[row]] == None && totals[row] != 0)
            {
                firsts[cells[row]] = batch.SourceIndex(row);
            }
        }
    }
}
