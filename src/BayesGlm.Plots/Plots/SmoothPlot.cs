using BayesGlm.Formulas.Smooths;
using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>A smooth's part of the linear predictor, with its band. A surface is shown by slices.</summary>
internal static class SmoothPlot
{
    public static Plot Draw(SmoothEffect smooth, SmoothPlotOptions options)
    {
        SmoothBasis basis = smooth.Encoding.Basis;
        string[] names = Array.ConvertAll(basis.Margins, margin => margin.Name);
        int along = options.Along is null ? 0 : Array.IndexOf(names, options.Along);
        if (along < 0)
        {
            throw GlmException.Of(
                $"{Quoted.Text(smooth.Name)} has no variable {Quoted.Text(options.Along!)}: use {Quoted.List(names)}.");
        }

        double[] knots = basis.Splines[along].Knots, places = Places(knots);
        Curve[] curves = names.Length == 1
            ? [CurveOf("", 0, x => smooth.At(x))]
            : [.. Slices(basis.Splines[1 - along].Knots).Select(Slice)];

        var chart = new Chart(names[along], $"{Words.Of(smooth.Name, 30)} on the link scale");
        chart.Note(
            $"{Words.Number(smooth.EffectiveDegreesOfFreedom, 3)} effective degrees of freedom, "
            + $"with a {Words.Percent(options.Level)} band; marks show the knots");
        Interval view = Chart.Span([0, .. curves.SelectMany(curve => curve.Means).SelectMany(at => at.Numbers)], 0.08);
        chart.Guide(new(knots[0], 0), new(knots[^1], 0));
        Array.ForEach(curves, curve => curve.DrawBand(chart, places, view, curves.Length == 1 ? 0.2 : 0.11));
        Array.ForEach(curves, curve => curve.DrawLine(chart, places, view));
        double floor = double.Lerp(view.Lower, view.Upper, 0.015);
        chart.Dots(knots.Select(knot => new Coordinates(knot, floor)), Chart.Grey, 10, MarkerShape.VerticalBar);
        return chart.Finish(Chart.Span(knots, 0.02), view);

        Curve Slice(double held, int index) => CurveOf(
            $"{Words.Of(names[1 - along], 16)} = {Words.Number(held, 3)}",
            index,
            x => along == 0 ? smooth.At(x, held) : smooth.At(held, x));

        Curve CurveOf(string label, int index, Func<double, Prediction> at)
        {
            Estimate[] values = [.. places.Select(at).Select(y => new Estimate(y.Estimate, y.Interval(options.Level)))];
            return new(label, Chart.Colour(index), 0, Role.Main, values);
        }
    }

    /// <summary>An even grid would step over crowded knots, so each piece has places of its own too.</summary>
    private static double[] Places(double[] knots)
    {
        const int InPiece = 8;
        var own = from piece in knots.Zip(knots[1..])
                  from step in Enumerable.Range(1, InPiece)
                  select double.Lerp(piece.First, piece.Second, (double)step / InPiece);
        return [.. Chart.Grid(new(knots[0], knots[^1])).Union(own).Order()];
    }

    /// <summary>About the quartiles of a variable's distinct values, since its knots are their quantiles.</summary>
    private static IEnumerable<double> Slices(double[] knots)
    {
        foreach (double share in (double[])[0.25, 0.5, 0.75])
        {
            double place = share * (knots.Length - 1);
            yield return double.Lerp(knots[(int)place], knots[(int)place + 1], place % 1);
        }
    }
}
