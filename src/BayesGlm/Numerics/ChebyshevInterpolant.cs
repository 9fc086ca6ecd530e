namespace BayesGlm.Numerics;

/// <summary>
/// A smooth function from an interval to vectors, read between Chebyshev's points by the barycentric formula.
/// </summary>
internal sealed class ChebyshevInterpolant
{
    /// <summary>Enough for 12 digits of a function whose poles are further away than the interval is wide.</summary>
    public const int Points = 18;

    private readonly double[] nodes;
    private readonly double[][] values;

    public ChebyshevInterpolant(Func<double, double[]> function, double from, double to)
    {
        static double UnitNode(int k) => (1 - double.CosPi(k / (Points - 1.0))) / 2;
        nodes = [.. Enumerable.Range(0, Points).Select(k => double.Lerp(from, to, UnitNode(k)))];
        values = Array.ConvertAll(nodes, node => function(node));
    }

    public double[] At(double x)
    {
        static double Weight(int k) => (k % 2 == 0 ? 1 : -1) * (k is 0 or Points - 1 ? 0.5 : 1);
        double[] weights = [.. nodes.Select((node, k) => Weight(k) / (x - node))];
        if (Array.FindIndex(weights, double.IsInfinity) is >= 0 and int met)
        {
            return [.. values[met]];
        }

        double total = Vectors.Sum(weights);
        double[] result = new double[values[0].Length];
        for (int k = 0; k < Points; k++)
        {
            Vectors.AddScaled(result, weights[k] / total, values[k]);
        }

        return result;
    }
}
