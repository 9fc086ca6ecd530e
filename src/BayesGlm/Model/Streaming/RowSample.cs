using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>
/// The rows of a source that are held in memory: some spread evenly over it, and witnesses of what those would miss.
/// A row keeps its place as others are added.
/// </summary>
internal sealed class RowSample(SourceReading reading)
{
    private const int Cells = 1 << 20, LeastRows = 5_000, MostRows = 20_000;

    /// <summary>With fewer rows than this for each column, a sample would make the columns seem collinear.</summary>
    private const int RowsPerColumn = 4;

    private readonly List<long> rows = [];
    private readonly HashSet<long> known = [];

    public Dataset Table { get; private set; } = reading.Schema;

    /// <summary>The place of one of its rows in the source.</summary>
    public long this[int row] => rows[row];

    /// <summary>How many rows are taken evenly. A source with no more is held whole.</summary>
    public static int SizeFor(SourceReading reading)
    {
        int columns = Math.Max(reading.Schema.ColumnNames.Count, 1);
        return Math.Max(Math.Clamp(Cells / columns, LeastRows, MostRows), RowsPerColumn * columns);
    }

    /// <summary>One row from each of so many equal stretches, which no order or period in the rows can upset.</summary>
    public static long[] Evenly(long all, int count)
    {
        var random = new RandomStream(0, 0);
        long Start(int stretch) => (long)((Int128)all * stretch / count);
        return [.. Enumerable.Range(0, count)
            .Select(k => Start(k) + (long)(random.Uniform() * (Start(k + 1) - Start(k))))];
    }

    /// <summary>False if it had them all.</summary>
    public bool Add(IEnumerable<long> more, Execution execution)
    {
        int before = rows.Count;
        rows.AddRange(more.Order().Where(known.Add));
        if (rows.Count == before)
        {
            return false;
        }

        long[] ascending = [.. rows.Order()];
        Table = reading.Take(ascending, execution).Take([.. rows.Select(row => Array.BinarySearch(ascending, row))]);
        return true;
    }
}
