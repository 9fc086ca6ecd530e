using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>An observation, or the weighted mean of several.</summary>
internal readonly record struct Point(double X, double Y, double Weight)
{
    public Coordinates Place => new(X, Y);

    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);

    /// <summary>
    /// The means of at most so many runs of neighbours in x, about equally long. Points with the same x stay together.
    /// </summary>
    public static Point[] Pool(IEnumerable<Point> points, int runs)
    {
        Point[] sorted = [.. points];
        Array.Sort(Array.ConvertAll(sorted, point => point.X), sorted);
        List<Point> pooled = [];
        for (int start = 0, end = 1; end <= sorted.Length; end++)
        {
            bool isLongEnough = (long)end * runs / sorted.Length > (long)start * runs / sorted.Length;
            if (end == sorted.Length || (isLongEnough && sorted[end].X > sorted[end - 1].X))
            {
                var run = new ArraySegment<Point>(sorted, start, end - start);
                double weight = run.Sum(point => point.Weight), first = run[0].X;
                double x = first + (run.Sum(point => point.Weight * (point.X - first)) / weight);
                pooled.Add(new(x, run.Sum(point => point.Weight * point.Y) / weight, weight));
                start = end;
            }
        }

        return [.. pooled];
    }
}
