namespace BayesGlm.Draws;

/// <summary>
/// Draws that are ready to be made, in units whose bits depend on the seed and their number alone: bootstrap draws, or
/// whole chains. So another machine that has readied the same ones can make any of them.
/// </summary>
internal interface ISharedDraws
{
    int Seed { get; }

    /// <summary>The number of units.</summary>
    int Count { get; }

    /// <summary>Makes a run of units, to be entered on another machine.</summary>
    DrawShare Make(int first, int count);

    /// <summary>Takes in units that were made on another machine.</summary>
    void Enter(DrawShare share);
}

/// <summary>A run of draws as plain data.</summary>
/// <param name="First">The number of the first draw.</param>
/// <param name="Columns">For each quantity, its draws.</param>
internal abstract record DrawShare(int First, double[][] Columns)
{
    public int Count => Columns[0].Length;

    public static double[][] Cut(IEnumerable<double[]> columns, int first, int count) =>
        [.. columns.Select(column => column[first..(first + count)])];

    public void CopyTo(IEnumerable<double[]> columns)
    {
        foreach ((double[] part, double[] whole) in Columns.Zip(columns))
        {
            part.CopyTo(whole, First);
        }
    }
}
