using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>A histogram for each chain of its draws' ranks among all the draws (Vehtari and others, 2021).</summary>
internal static class RankPlot
{
    private const int MostBins = 20, MostChains = 16;

    /// <summary>The share of a row that the tallest bar takes.</summary>
    private const double Tallest = 0.88;

    public static Plot Draw(Marginal quantity)
    {
        MarginalPlots.RequireDefined(quantity);
        if (quantity.Chains is < 2 or > MostChains)
        {
            throw GlmException.Of(
                $"A rank plot compares from 2 to {MostChains} Markov chains, and {Quoted.Text(quantity.Name)} has",
                $"{quantity.Source.Chains}. Sample with that many, or use PlotTrace.");
        }

        int total = quantity.Values.Length, length = total / quantity.Chains;
        int[][] counts = Counts(quantity, Math.Clamp(length / 10, 2, MostBins));
        double width = (double)total / counts[0].Length, even = (double)length / counts[0].Length;
        double unit = Tallest / Math.Max(counts.Max(chain => chain.Max()), 1.5 * even);
        var chart = new Chart($"Rank of {Words.Of(quantity.Name, 28)} among all the draws", "");
        Interval rows = chart.NameRows([.. counts.Select((_, chain) => $"Chain {Words.Count(chain + 1)}")]);
        foreach ((int chain, int[] bins) in counts.Index())
        {
            double floor = -chain - (Tallest / 2);
            foreach ((int bin, int count) in bins.Index())
            {
                double top = floor + (unit * count);
                chart.Band(
                    [((bin + 0.04) * width, floor, top), ((bin + 0.96) * width, floor, top)],
                    Chart.Colour(chain).WithAlpha(0.55));
            }

            chart.Guide(new(0, floor + (unit * even)), new(total, floor + (unit * even)));
        }

        chart.Note(MarginalPlots.Diagnostics(quantity));
        chart.Note("Chains that have mixed are level with the dashed lines, but for chance");
        chart.CountAlongX();
        chart.HideGrid();
        return chart.Finish(Chart.Span([0, total], 0.01), rows);
    }

    /// <summary>The chains take turns among equal draws, so that ties favour none.</summary>
    private static int[][] Counts(Marginal quantity, int bins)
    {
        double[] draws = quantity.Values;
        int length = draws.Length / quantity.Chains;
        int[][] counts = [.. Enumerable.Range(0, quantity.Chains).Select(_ => new int[bins])];
        var ranked = Enumerable.Range(0, draws.Length).OrderBy(draw => draws[draw]).ThenBy(draw => draw % length);
        foreach ((int rank, int draw) in ranked.Index())
        {
            counts[draw / length][(long)rank * bins / draws.Length]++;
        }

        return counts;
    }
}
