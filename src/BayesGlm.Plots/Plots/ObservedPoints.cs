using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The data under fitted curves, in groups. Where single rows would say little, or be too many, their means stand for them.</summary>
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
        if (!isDiscrete && groups.Sum(group => group.Length) > (isBinary ? MostOutcomes : count > MostRows ? Runs * rows.Length : MostRows))
        {
            groups = Array.ConvertAll(rows, group => Point.Pool(group, Math.Clamp(group.Length / 20, 5, Runs)));
        }

        ArePooled = groups.Sum(group => group.Length) < count;
    }

    public bool ArePooled { get; }

    public IEnumerable<double> Heights => groups.SelectMany(group => group).Select(point => point.Y);

    /// <summary>A point's area grows with its weight. Beside a level, points are spread sideways so that ties show.</summary>
    public void Draw(Chart chart, int fits)
    {
        Point[] all = [.. groups.SelectMany(group => group)];
        double heaviest = all.Select(point => point.Weight).DefaultIfEmpty(1).Max();
        bool isWeighted = all.Any(point => point.Weight < 0.8 * heaviest), isCrowded = all.Length > 60;
        double largest = (isWeighted ? 13 : 8) * (isCrowded ? 0.75 : 1);
        foreach ((int g, Point[] group) in groups.Index())
        {
            Color colour = (groups.Length > 1 ? Chart.Colour(g) : Chart.Ink).WithAlpha(isDiscrete ? 0.3 : isCrowded ? 0.45 : 0.75);
            double shift = Enumerable.Range(g * fits, fits).Average(curve => Chart.Dodge(curve, groups.Length * fits));
            double width = !ArePooled ? (0.3 / (groups.Length * groups.Length)) + 0.04 : 0;

            // Multiples of the golden ratio spread evenly, and alike on every run.
            var placed = group.Select((point, i) => isDiscrete ? point with { X = point.X + shift + (width * (((i + 0.809) * 0.618034 % 1) - 0.5)) } : point);
            foreach (var alike in placed.GroupBy(point => (float)Math.Round(Math.Max(5, largest * (isWeighted ? Math.Sqrt(point.Weight / heaviest) : 1)))))
            {
                chart.Dots(alike.Select(point => point.Place), colour, isDiscrete && ArePooled ? alike.Key + 8 : alike.Key);
            }
        }
    }
}
