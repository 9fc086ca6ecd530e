namespace BayesGlm.Tests.Fitting.Maxima;

/// <summary>A plain search for the highest value of a function: Nelder and Mead's simplex from many starts. It shares no code with the library.</summary>
internal static class ManyStarts
{
    public static (double Value, double[] Point) Best(Func<double[], double> objective, Func<double[]> drawStart, int starts)
    {
        (double Value, double[] Point) best = Enumerable.Range(0, starts).Select(_ => Climb(objective, Valid(objective, drawStart), 1e-3)).MaxBy(end => end.Value);
        return Climb(objective, best.Point, 1e-9);
    }

    private static double[] Valid(Func<double[], double> objective, Func<double[]> drawStart) =>
        Enumerable.Range(0, 10_000).Select(_ => drawStart()).First(start => double.IsFinite(objective(start)));

    private static (double Value, double[] Point) Climb(Func<double[], double> objective, double[] start, double tolerance)
    {
        int size = start.Length;
        double[][] points = [.. Enumerable.Range(-1, size + 1).Select(moved => start.Select((value, j) => j == moved ? (1.3 * value) + 0.002 : value).ToArray())];
        double[] losses = Array.ConvertAll(points, point => -objective(point));
        for (int step = 0; step < 200 * size; step++)
        {
            Array.Sort(losses, points);
            if (losses[size] - losses[0] < tolerance)
            {
                break;
            }

            (double[] Point, double Loss) next = Along(-1);
            if (next.Loss < losses[0] && Along(-2) is var further && further.Loss < next.Loss)
            {
                next = further;
            }
            else if (next.Loss >= losses[size - 1] && (next = Along(0.5)).Loss >= losses[size])
            {
                points = Array.ConvertAll(points, point => point.Zip(points[0], (value, best) => (value + best) / 2).ToArray());
                losses = Array.ConvertAll(points, point => -objective(point));
                continue;
            }

            (points[size], losses[size]) = next;
        }

        Array.Sort(losses, points);
        return (-losses[0], points[0]);

        // The point at this multiple of the way from the centre of the others to the worst.
        (double[] Point, double Loss) Along(double multiple)
        {
            double[] point = new double[size];
            for (int j = 0; j < size; j++)
            {
                for (int k = 0; k < size; k++)
                {
                    point[j] += (1 - multiple) * points[k][j] / size;
                }

                point[j] += multiple * points[size][j];
            }

            return (point, -objective(point));
        }
    }
}
