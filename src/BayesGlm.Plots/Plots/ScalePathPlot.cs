using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Posterior means against a prior's shrinkage, on the logit scale so that both ends are spread out.</summary>
internal static class ScalePathPlot
{
    /// <summary>More bands than this hide one another.</summary>
    private const int MostBands = 3;

    /// <summary>The share of the axis that a character of a tick's label takes.</summary>
    private const double Character = 0.017;

    public static Plot Draw(ScaleSensitivity sensitivity, CoefficientPlotOptions options)
    {
        if (options.Prior is not null || options.Fit is not null)
        {
            throw GlmException.Of($"A plot against the shrinkage has no place for Prior or Fit. Leave them out.");
        }

        NormalApproximationFit[] fits = InOrder(sensitivity.Fits);
        string[] names = CoefficientPlot.Chosen(fits[0].Coefficients.Names, options, Chart.Colours);
        double[] shrinkages = Array.ConvertAll(fits, fit => fit.Prior.Shrinkages![0]);
        double[] places = Array.ConvertAll(shrinkages, shrinkage => Math.Log(shrinkage / (1 - shrinkage)));
        Estimate[][] paths = [.. names.Select(name => Array.ConvertAll(fits, fit => Of(fit.Coefficients[name])))];
        bool hasBands = names.Length <= MostBands;
        var chart = new Chart($"Shrinkage {(fits[0].Prior.HasOneScale ? "τ" : "ξ")} (logit scale)", "Posterior mean");
        foreach ((int k, Estimate[] path) in paths.Index().Where(_ => hasBands))
        {
            var limits = places.Zip(path, (x, at) => (x, at.Interval.Lower, at.Interval.Upper));
            chart.Band([.. limits], Chart.Colour(k).WithAlpha(0.13));
        }

        foreach ((int k, Estimate[] path) in paths.Index())
        {
            var line = chart.Line(places.Zip(path, (x, at) => new Coordinates(x, at.Value)), Chart.Colour(k));
            (line.LegendText, line.MarkerSize) = (Words.Of(names[k], 20), 6);
        }

        string bands = hasBands ? $", with {Words.Percent(options.Level)} intervals" : "";
        chart.Note($"From a vague prior on the left to a firm one on the right{bands}");
        chart.SetTicks(Ticks(places, shrinkages));
        var heights = paths.SelectMany(path => path).SelectMany(at => hasBands ? at.Numbers : [at.Value]);
        return chart.Finish(Chart.Span(places, 0.03), Chart.Span(heights), hasBands ? Edge.Bottom : Edge.Right);

        Estimate Of(ExactMarginal marginal) => new(marginal.Mean, marginal.Interval(options.Level));
    }

    /// <summary>A line means something only between priors that differ in one number alone.</summary>
    private static NormalApproximationFit[] InOrder(IReadOnlyList<NormalApproximationFit> fits)
    {
        static (bool, string) Rest(ScalePrior prior) =>
            (prior.HasOneScale, prior.ToString()[prior.ShrinkageText.Length..]);
        bool Strays(ScalePrior prior) =>
            prior.Shrinkages?.Distinct().Count() != 1 || Rest(prior) != Rest(fits[0].Prior);
        if (fits.Select(fit => fit.Prior).FirstOrDefault(Strays) is { } stray)
        {
            throw GlmException.Of(
                $"The prior {Quoted.Text(stray.ToString())} has no place on the axis.",
                $"Give priors that differ only in one fixed value of tau, or one of xi for all the coefficients.");
        }

        NormalApproximationFit[] ordered =
            [.. fits.DistinctBy(fit => fit.Prior.Shrinkages![0]).OrderBy(fit => fit.Prior.Shrinkages![0])];
        return ordered.Length > 1
            ? ordered
            : throw GlmException.Of($"A line needs at least two values of tau or xi. Give more priors.");
    }

    /// <summary>The values that were tried, without those whose labels would collide.</summary>
    private static List<(double Place, string Label)> Ticks(double[] places, double[] shrinkages)
    {
        List<(double Place, string Label)> ticks = [];
        foreach ((double place, string label) in places.Zip(shrinkages.Select(value => Words.Number(value, 6))))
        {
            if (ticks is not [.., var last] || place - last.Place > Room(label, last.Label))
            {
                ticks.Add((place, label));
            }
        }

        return ticks;

        double Room(string one, string other) =>
            Character * (places[^1] - places[0]) * (one.Length + other.Length + 2) / 2;
    }
}
