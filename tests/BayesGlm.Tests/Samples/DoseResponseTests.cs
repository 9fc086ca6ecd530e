using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Samples;
using MathNet.Numerics;

namespace BayesGlm.Tests.Samples;

[Collection("Samples that write pictures")]
public partial class DoseResponseTests
{
    // With two beliefs and two coefficients, the prior is a beta distribution for the chance of death at each dose.
    [Fact]
    public void The_interval_for_the_ld50_agrees_with_quadrature()
    {
        var output = new StringWriter();
        new DoseResponse().Run(output);
        double[] printed = [.. Ld50().Match(output.ToString()).Groups.Values.Skip(1).Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture))];

        (double Dose, double Died, double Lived)[] rows =
            [(5, 0, 6), (10, 0, 6), (20, 0, 6), (40, 2, 4), (80, 6, 0), (160, 6, 0), Believed(15, 0.01, 0.3), Believed(100, 0.6, 0.99)];
        (double Ld50, double Mass)[] grid =
        [
            .. from centre in Generate.LinearSpaced(1_500, Math.Log(10), Math.Log(200))
               select (Math.Exp(centre), Generate.LinearSpaced(100, 0.05, 12).Sum(slope => slope * Likelihood(centre, slope))),
        ];
        double total = grid.Sum(cell => cell.Mass);

        // Four Monte Carlo errors, for an effective sample of 10,000.
        Close.Absolute(0.5, Below(printed[0]), 0.02);
        Close.Absolute([0.025, 0.975], [Below(printed[1]), Below(printed[2])], 0.0063);

        double Below(double dose) => grid.Where(cell => cell.Ld50 < dose).Sum(cell => cell.Mass) / total;

        double Likelihood(double centre, double slope) => Math.Exp(rows.Sum(row =>
            (row.Died * slope * (Math.Log(row.Dose) - centre)) - ((row.Died + row.Lived) * Math.Log(1 + Math.Exp(slope * (Math.Log(row.Dose) - centre))))));
    }

    /// <summary>The beta distribution that leaves 5% on each side of two limits.</summary>
    private static (double, double, double) Believed(double dose, double lower, double upper)
    {
        double a = FindRoots.OfFunction(shape => SpecialFunctions.BetaRegularized(shape, Other(shape), upper) - 0.95, 0.5, 30);
        return (dose, a, Other(a));

        double Other(double shape) => FindRoots.OfFunction(b => SpecialFunctions.BetaRegularized(shape, b, lower) - 0.05, 1e-3, 1e4);
    }

    [GeneratedRegex(@"LD50: median ([\d.]+), 95% interval \[([\d.]+), ([\d.]+)\]")]
    private static partial Regex Ld50();
}
