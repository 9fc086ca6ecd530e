using System.CommandLine;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace BayesGlm.Samples.Fit;

/// <summary>The options that ask for a plot of the result.</summary>
internal sealed class PlotArguments
{
    private readonly Option<string> file = new("--plot") { Description = "A PNG or SVG file to draw a plot in.", HelpName = "file" };

    private readonly ChoiceOption<Kind> kind = new(
        "--plot-kind",
        "What to draw; the coefficients by default.",
        ("coefficients", _ => Kind.Coefficients),
        ("curve", _ => Kind.Curve),
        ("residuals", _ => Kind.Residuals),
        ("normal-quantiles", _ => Kind.NormalQuantiles),
        ("influence", _ => Kind.Influence),
        ("density", _ => Kind.Density),
        ("cdf", _ => Kind.Cdf),
        ("trace", _ => Kind.Trace),
        ("ranks", _ => Kind.Ranks),
        ("pairs", _ => Kind.Pairs),
        ("effects", _ => Kind.Effects),
        ("shrinkage", _ => Kind.Shrinkage));

    private readonly Option<string[]> subjects = new("--plot-of")
    {
        Description = "The column of a curve, the coefficient of a density, cdf, trace or ranks, the grouping factor of effects, or the column that names shrunk units. For coefficients and pairs it may be repeated, and for effects a slope may follow the factor.",
        HelpName = "name",
    };

    private readonly Option<string> by = new("--plot-by") { Description = "A column whose values each get a curve.", HelpName = "column" };
    private readonly Option<string> category = new("--plot-category") { Description = "The category to draw, or a part such as zero or sigma.", HelpName = "name" };
    private readonly Option<bool> logScale = new("--plot-log") { Description = "Give a curve a logarithmic horizontal axis." };

    // Mistakes are found while parsing, before any long work.
    public PlotArguments()
    {
        file.Validators.Add(result =>
        {
            string path = result.Tokens.Count > 0 ? result.Tokens[0].Value : "";
            if (Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".SVG"))
            {
                result.AddError($"--plot needs a file that ends in .png or .svg, not '{path}'.");
            }
            else if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                result.AddError($"The folder of '{path}' does not exist.");
            }
            else if (result.GetResult(kind) is { Tokens: [var name] } && kind.Find(name.Value) is Kind.Curve or Kind.Density or Kind.Cdf or Kind.Trace or Kind.Ranks
                && result.GetResult(subjects)?.Tokens.Count != 1)
            {
                result.AddError("This kind of plot needs one --plot-of: the column of a curve, or else a coefficient.");
            }
        });
        foreach (Option option in Options[1..])
        {
            option.Validators.Add(result =>
            {
                if (!result.Implicit && result.GetResult(file) is null)
                {
                    result.AddError($"{option.Name} needs --plot to name the file.");
                }
            });
        }
    }

    private enum Kind
    {
        Coefficients,
        Curve,
        Residuals,
        NormalQuantiles,
        Influence,
        Density,
        Cdf,
        Trace,
        Ranks,
        Pairs,
        Effects,
        Shrinkage,
    }

    public Option[] Options => [file, kind, subjects, by, category, logScale];

    /// <summary>Writes the plot, if one was asked for. False if the estimator has none of that kind.</summary>
    public bool Save(ParseResult line, object result, Dataset data)
    {
        if (line.GetValue(file) is not { } path)
        {
            return true;
        }

        TextWriter error = line.InvocationConfiguration.Error;
        using Plot? plot = Draw(line, result, data);
        if (plot is null)
        {
            string estimators = line.GetValue(kind) switch
            {
                Kind.Shrinkage => "empirical-bayes",
                Kind.Density or Kind.Cdf or Kind.Trace or Kind.Pairs => "bootstrap or sample",
                Kind.Ranks => "sample",
                Kind.Effects => "mode, bootstrap or sample, and a term such as (1 | group)",
                Kind.Curve => "mode, bootstrap or sample",
                _ => "mode",
            };
            error.WriteLine($"Error: That kind of plot needs --estimator {estimators}.");
            return false;
        }

        if (SKFontManager.Default.FontFamilies.All(string.IsNullOrEmpty))
        {
            error.WriteLine("Warning: No font is installed, so the plot has no text. Install one, such as Debian's fonts-dejavu-core.");
        }

        // A long list of coefficients needs a taller picture. Its rows are a unit apart.
        double rows = line.GetValue(kind) is Kind.Coefficients or Kind.Shrinkage ? plot.Axes.GetLimits().VerticalSpan : 0;
        (int width, int height) = (800, Math.Max(560, 120 + (int)(16 * rows)));
        Replace(path, path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
            ? Encoding.UTF8.GetBytes(plot.GetSvgXml(width, height))
            : plot.GetImageBytes(width, height, ImageFormat.Png));
        return true;
    }

    /// <summary>Writes beside the file and renames, so that a full disk leaves an old picture whole.</summary>
    private static void Replace(string path, byte[] bytes)
    {
        string beside = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            File.WriteAllBytes(beside, bytes);
            File.Move(beside, path, overwrite: true);
        }
        catch when (File.Exists(beside))
        {
            File.Delete(beside);
            throw;
        }
    }

    private Plot? Draw(ParseResult line, object result, Dataset data)
    {
        string[] names = line.GetValue(subjects) ?? [];
        var coefficients = new CoefficientPlotOptions { Names = names.Length > 0 ? names : null };
        var curve = new CurvePlotOptions { By = line.GetValue(by), Category = line.GetValue(category), LogScale = line.GetValue(logScale) };
        var effect = new EffectPlotOptions { Name = names.ElementAtOrDefault(1) };
        ResidualOptions? residuals = curve.Category is null ? null : new() { Category = curve.Category };
        return (line.GetValue(kind), result) switch
        {
            (Kind.Coefficients, GlmFit fit) => fit.PlotCoefficients(coefficients),
            (Kind.Coefficients, Posterior draws) => draws.PlotCoefficients(coefficients),
            (Kind.Coefficients, EmpiricalBayesFit shrunk) => shrunk.PlotCoefficients(coefficients),
            (Kind.Curve, GlmFit fit) => fit.PlotCurve(data, names[0], curve),
            (Kind.Curve, Posterior draws) => draws.PlotCurve(data, names[0], curve),
            (Kind.Residuals, GlmFit fit) => fit.PlotResiduals(data, residuals),
            (Kind.NormalQuantiles, GlmFit fit) => fit.PlotNormalQuantiles(data, residuals),
            (Kind.Influence, GlmFit fit) => fit.PlotInfluence(data),
            (Kind.Density, Posterior draws) => Parameter(draws, names[0]).PlotDensity(),
            (Kind.Cdf, Posterior draws) => Parameter(draws, names[0]).PlotCdf(),
            (Kind.Trace, Posterior draws) => Parameter(draws, names[0]).PlotTrace(),
            (Kind.Ranks, Posterior draws) => Parameter(draws, names[0]).PlotRanks(),
            (Kind.Pairs, Posterior draws) => (names is [] ? draws.Coefficients : names.Select(name => Parameter(draws, name))).PlotPairs(),
            (Kind.Effects, GlmFit { Groups: [var first, ..] } fit) => (names is [] ? first : fit.Groups[names[0]]).PlotEffects(effect),
            (Kind.Effects, Posterior { Groups: [var first, ..] } draws) => (names is [] ? first : draws.Groups[names[0]]).PlotEffects(effect),
            (Kind.Shrinkage, EmpiricalBayesFit shrunk) => shrunk.Rows.PlotShrinkage(new() { Names = names.Length > 0 ? data.Texts(names[0]) : null, Category = curve.Category }),
            _ => null,
        };
    }

    private static Marginal Parameter(Posterior draws, string name) =>
        draws.OtherParameters.Concat(draws.Groups.SelectMany(group => group.StandardDeviations)).FirstOrDefault(other => other.Name == name) ?? draws.Coefficients[name];
}
