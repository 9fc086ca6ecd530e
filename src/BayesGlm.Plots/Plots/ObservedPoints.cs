using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>
/// The data under fitted curves, in groups. Means stand for rows that would say little singly, or be too many.
/// </summary>
internal sealed class ObservedPoints
{
    private const int MostRows = 1_000, MostOutcomes = 100, Runs = 40;

    private readonly Point[][] groups;
    private readonly bool isDiscrete;

    public ObservedPoints(Point[][] rows, bool isProportion, bool isDiscrete)
    {
        this.isDiscrete = isDiscrete;
        int count = rows.Sum(group => group.Length);
        bool isBinary = isProportion && rows.All(group => group.All(point => point.Y is 0 or 1));
        groups = isBinary || count > MostRows ? Array.ConvertAll(rows, group => Point.Pool(group, int.MaxValue)) : rows;
        int mostAmounts = count > MostRows ? Runs * rows.Length : MostRows;
        if (!isDiscrete && groups.Sum(group => group.Length) > (isBinary ? MostOutcomes : mostAmounts))
        {
            groups = Array.ConvertAll(rows, group => Point.Pool(group, Math.Clamp(group.Length / 20, 5, Runs)));
        }

        ArePooled = groups.Sum(group => group.Length) < count;
    }

    public bool ArePooled { get; }

    public IEnumerable<double> Heights => groups.SelectMany(group => group).Select(point => point.Y);

    /// <summary>A point's area grows with its weight. Beside a level, points spread sideways to show ties.</summary>
    public void Draw(Chart chart, int fits)
    {
        Point[] all = [.. groups.SelectMany(group => group)];
        double heaviest = all.Select(point => point.Weight).DefaultIfEmpty(1).Max();
        bool isWeighted = all.Any(point => point.Weight < 0.8 * heaviest);
        bool isCrowded = all.Length > 60;
        double largest = (isWeighted ? 13 : 8) * (isCrowded ? 0.75 : 1);
        double opacity = (isDiscrete, isCrowded) switch { (true, _) => 0.3, (_, true) => 0.45, _ => 0.75 };
        foreach ((int g, Point[] group) in groups.Index())
        {
            Color colour = (groups.Length > 1 ? Chart.Colour(g) : Chart.Ink).WithAlpha(opacity);
            double shift = Enumerable.Range(g * fits, fits).Average(curve => Chart.Dodge(curve, groups.Length * fits));
            double width = !ArePooled ? (0.3 / (groups.Length * groups.Length)) + 0.04 : 0;

            // Multiples of the golden ratio spread evenly, and alike on every run.
            double Jitter(int i) => width * (((i + 0.809) * 0.618034 % 1) - 0.5);
            Point Beside(Point point, int i) => point with { X = point.X + shift + Jitter(i) };
            var placed = isDiscrete ? group.Select(Beside) : group;
            foreach (var alike in placed.GroupBy(SizeOf))
            {
                float size = isDiscrete && ArePooled ? alike.Key + 8 : alike.Key;
                chart.Dots(alike.Select(point => point.Place), colour, size);
            }
        }

        float SizeOf(Point point) =>
            (float)Math.Round(Math.Max(5, largest * (isWeighted ? Math.Sqrt(point.Weight / heaviest) : 1)));
    }
}
