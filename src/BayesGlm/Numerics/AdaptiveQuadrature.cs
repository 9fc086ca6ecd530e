namespace BayesGlm.Numerics;

/// <summary>
/// Integrates a function that may fall off a cliff, with bounded work. The rule of Clenshaw and Curtis (1960) reads
/// both ends of every panel, where Math.NET's Gauss–Kronrod rule would miss a cliff beyond its last node.
/// </summary>
internal static class AdaptiveQuadrature
{
    private const int Order = 16, FirstPanels = 4, MostSplits = 50;

    private static readonly double[] Nodes =
        [.. Enumerable.Range(0, Order + 1).Select(k => (1 - double.CosPi((double)k / Order)) / 2)];

    private static readonly double[] Fine = Weights(Order), Coarse = Weights(Order / 2);

    /// <summary>The panel with the greatest error is halved, until the errors add up to the tolerance.</summary>
    public static double Integrate(Func<double, double> function, double from, double to, double tolerance)
    {
        double width = (to - from) / FirstPanels;
        double Edge(int k) => from + (k * width);
        List<Panel> panels = [.. Enumerable.Range(0, FirstPanels).Select(k => Over(function, Edge(k), Edge(k + 1)))];
        for (int split = 0; split < MostSplits && panels.Sum(panel => panel.Error) > tolerance; split++)
        {
            Panel worst = panels.MaxBy(panel => panel.Error);
            double middle = (worst.From + worst.To) / 2;
            panels[panels.IndexOf(worst)] = Over(function, worst.From, middle);
            panels.Add(Over(function, middle, worst.To));
        }

        return panels.Sum(panel => panel.Area);
    }

    private static Panel Over(Func<double, double> function, double from, double to)
    {
        double fine = 0, coarse = 0;
        for (int k = 0; k <= Order; k++)
        {
            double value = function(double.Lerp(from, to, Nodes[k]));
            fine += Fine[k] * value;
            coarse += k % 2 == 0 ? Coarse[k / 2] * value : 0;
        }

        return new(from, to, fine * (to - from), Math.Abs(fine - coarse) * (to - from));
    }

    /// <summary>The weights for a panel of width 1.</summary>
    private static double[] Weights(int order) => [.. Enumerable.Range(0, order + 1).Select(k =>
    {
        double Term(int j) => (2 * j == order ? 1 : 2) * double.CosPi(2.0 * j * k / order) / ((4 * j * j) - 1);
        double cosines = Enumerable.Range(1, order / 2).Sum(Term);
        return (k % order == 0 ? 0.5 : 1) * (1 - cosines) / order;
    })];

    private readonly record struct Panel(double From, double To, double Area, double Error);
}
