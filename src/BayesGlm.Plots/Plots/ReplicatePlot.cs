using BayesGlm.Draws;
using BayesGlm.Draws.Predictive;
using BayesGlm.Families;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Model;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The distribution of the responses over those of their replicates (Gabry and others, 2019).</summary>
internal static class ReplicatePlot
{
    private const int Curves = 50;

    /// <summary>From here up, the names of a rootogram's bars would crowd out the bars.</summary>
    private const double LargeCount = 1_000;

    public static Plot Draw(Posterior draws, Dataset data, ReplicatePlotOptions options)
    {
        _ = Interval.TailOf(options.Level);
        var replicator = new Replicator(draws.State, data, options.Category);
        CheckedData observed = replicator.Observed;
        ModelSpecification model = observed.Likelihood.Model;
        FamilyDefinition family = model.Family.Definition;
        string name = NameOf(model, options.Category);
        int curves = Math.Min(Curves, draws.DrawCount);
        Interval range = RangeOf(observed.Responses, replicator.Replicates(curves, default));
        if (family.IsForCounts && !replicator.IsOverdispersedPoisson && !observed.HasFractionalCounts
            && (family.HasTrials || Array.TrueForAll(observed.Precisions, weight => weight == 1))
            && range.Upper < LargeCount)
        {
            return Rootogram.Draw(replicator, draws.DrawCount, range, name, options.Level);
        }

        // No density shows a mass at 0, which counts and Tweedie amounts may have.
        bool hasSteps = family.Variance.AllowsEnds && double.IsFinite(family.Variance.MeanRange.Lower);
        var chart = new Chart(name, hasSteps ? "Cumulative share of the observations" : "Density");
        Interval support = family.Variance.MeanRange, padded = Chart.Span([range.Lower, range.Upper], 0.08);
        var shown = new Interval(Math.Max(padded.Lower, support.Lower), padded.Upper);
        Interval view = Chart.Span([shown.Lower, shown.Upper], 0.02);
        Coordinates[][] replicates = [.. replicator.Replicates(curves, default).Select(Curve)];
        foreach (Coordinates[] curve in replicates)
        {
            chart.Line(curve, Chart.Colour(0).WithAlpha(0.25), 1);
        }

        Coordinates[] own = Curve(observed.Responses);
        chart.Line(own, Chart.Ink, 3).LegendText = "Observed";
        chart.Line([], Chart.Colour(0).WithAlpha(0.6), 1.5f).LegendText = $"{Words.Count(curves)} replicates";
        if (replicator.IsOverdispersedPoisson)
        {
            chart.Note("Over-dispersed Poisson replicates are multiples of the dispersion");
        }

        double peak = own.Max(point => point.Y);
        double usual = replicates.Select(curve => curve.Max(point => point.Y)).Order().ElementAt(curves * 9 / 10);
        return chart.Finish(view, hasSteps ? new(-0.02, 1.02) : new(0, 1.08 * Math.Clamp(usual, peak, 3 * peak)));

        Coordinates[] Curve(double[] responses) =>
            hasSteps ? Steps(responses, shown) : Density(new("", responses, draws.State), shown, support);
    }

    private static string NameOf(ModelSpecification model, string? category) =>
        category is not null ? $"Count of {category}"
        : model.Encoding.State.Formula.Response switch
        {
            CallExpression { Function: "cbind" } counts => counts.Arguments[0].Text,
            var one when model.Categories is [_, string success] => $"{one.Text} is {success}",
            var one when model.Family.Definition.HasTrials && model.Weights?.Kind == WeightKind.Precision =>
                $"{one.Text} × {model.Weights.Column}",
            var one => one.Text,
        };

    /// <summary>
    /// Nearly all the observed responses, and as much of a typical replicate as leaves them legible.
    /// </summary>
    private static Interval RangeOf(double[] observed, IEnumerable<double[]> replicates)
    {
        static Interval Bulk(double[] responses)
        {
            double[] sorted = OrderStatistics.Sorted(responses);
            return new(sorted[sorted.Length / 200], sorted[^(1 + (sorted.Length / 200))]);
        }

        Interval own = Bulk(observed), reach = Chart.Span([own.Lower, own.Upper], margin: 1);
        Interval[] others = [.. replicates.Select(Bulk)];
        double lower = others.Select(bulk => bulk.Lower).Order().ElementAt(others.Length / 2);
        double upper = others.Select(bulk => bulk.Upper).Order().ElementAt(others.Length / 2);
        bool isConstant = own.Lower == own.Upper && double.IsFinite(lower + upper);
        return isConstant
            ? new(Math.Min(lower, own.Lower), Math.Max(upper, own.Upper))
            : new(Math.Clamp(lower, reach.Lower, own.Lower), Math.Clamp(upper, own.Upper, reach.Upper));
    }

    private static Coordinates[] Density(Marginal responses, Interval range, Interval support)
    {
        var density = new KernelDensity(responses, range, support);
        return Array.ConvertAll(Chart.Grid(range), x => new Coordinates(x, density.At(x)));
    }

    /// <summary>The distribution function at each place of a grid, with a riser up to it.</summary>
    private static Coordinates[] Steps(double[] responses, Interval range)
    {
        double[] sorted = OrderStatistics.Sorted(responses);
        List<Coordinates> corners = [];
        int below = 0;
        foreach (double x in Chart.Grid(range))
        {
            corners.Add(new(x, (double)below / sorted.Length));
            while (below < sorted.Length && sorted[below] <= x)
            {
                below++;
            }

            corners.Add(new(x, (double)below / sorted.Length));
        }

        return [.. corners];
    }
}
