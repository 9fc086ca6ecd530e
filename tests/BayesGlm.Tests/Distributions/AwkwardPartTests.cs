using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

/// <summary>
/// Small and ill-made data for each family with parts. A result is judged by plain code, and by a simplex search of it.
/// BAYESGLM_AWKWARD_MODELS sets how many models there are.
/// </summary>
public class AwkwardPartTests
{
    /// <summary>With coefficients up to this, the plain densities have their digits.</summary>
    private const double Moderate = 6;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_MODELS") ?? "165", CultureInfo.InvariantCulture);

    [Fact]
    public void A_fit_is_the_maximum_or_says_why_not()
    {
        (int Seed, string Verdict)[] verdicts = [.. Enumerable.Range(0, Count).Select(seed => (seed, Judge(seed)))];

        string.Join('\n', verdicts.Where(each => each.Verdict is not ("maximum" or "limit" or "refused"))).Should().BeEmpty();
        verdicts.Count(each => each.Verdict == "maximum").Should().BeGreaterThan(Count / 3);
    }

    internal static (string Kind, Dataset Data) Draw(int seed)
    {
        var random = new Random(seed);
        string kind = Kinds[seed % Kinds.Length];
        int[] sizes = [9, 15, 25, 60];
        Dataset data = Simulated(kind, sizes[random.Next(sizes.Length)], seed);
        double[] y = data.Numbers("y"), x = data.Numbers("x");
        bool isCount = kind is "zip" or "zinb" or "hurdle" or "hurdle nb" or "size";
        (y, x) = random.Next(7) switch
        {
            0 => ([.. y.Select((value, i) => i % 3 == 2 ? y.Min() : value)], x),
            1 => (y, [x[0] + 8, .. x[1..]]),
            2 => ([.. y.Order()], [.. x.Order()]),
            3 when isCount => ([.. y.Select(value => Math.Min(value, 2))], x),
            4 when isCount => ([(40 * y[0]) + 50, .. y[1..]], x),
            5 when isCount => ([.. y.Select(value => value * 100)], x),
            _ => (y, x),
        };
        return (kind, data.With("y", y).With("x", x));
    }

    internal static string Judge(int seed)
    {
        (string kind, Dataset data) = Draw(seed);
        double unit = Math.Pow(1e4, (seed % 3) - 1);
        GlmFit fit;
        try
        {
            fit = ModelOf(kind, data.With("x", data.Numbers("x").Select(x => unit * (x + 100))), second: "~ z").Fit(new() { AllowLimitingFit = true });
        }
        catch (GlmException refusal)
        {
            return refusal.Message.Contains("runs to 0") || refusal.Message.Contains("different categories") ? "refused" : refusal.Message;
        }

        // The coefficients, for x as it was drawn.
        double[] b = [.. fit.Coefficients.Select(each => each.Estimate)];
        int thresholds = Math.Max(fit.Categories.Count - 1, 0), slope = Math.Max(thresholds, 1);
        b[slope] *= unit;
        for (int j = 0; j < slope; j++)
        {
            b[j] += (thresholds > 0 ? -100 : 100) * b[slope];
        }

        Func<double[], double> plain = LogLikelihoodOf(kind, data, thresholds);
        bool isFinite = b.All(double.IsFinite);
        double own = fit.LogLikelihood!.Value;
        double[] level = [.. b.Select((_, j) => j < thresholds ? j : 0.1)];
        double searched = Math.Max(Search(plain, level), isFinite ? Search(plain, b) : own);
        return b.All(value => Math.Abs(value) < Moderate) && Math.Abs(plain(b) - own) > 1e-6 * (1 + Math.Abs(own)) ? $"{kind}: {own} is not {plain(b)}"
            : !isFinite && fit.Warnings is [] ? $"{kind}: a limit without a warning"
            : searched > own + 1e-3 && !fit.Warnings.Any(warning => warning.Contains("local maximum")) ? $"{kind}: {own} is below {searched}"
            : isFinite ? "maximum"
            : "limit";
    }

    private static Func<double[], double> LogLikelihoodOf(string kind, Dataset data, int thresholds)
    {
        (double[] y, double[] x, double[] z) = (data.Numbers("y"), data.Numbers("x"), data.Numbers("z"));
        double[] categories = [.. y.Distinct().Order()];
        int slope = Math.Max(thresholds, 1);
        return b => Enumerable.Range(0, y.Length).Sum(i =>
        {
            double eta = (b[slope] * x[i]) + (i % 3 == 0 ? 0 : b[slope + (i % 3)]);
            return thresholds > 0
                ? PlainLikelihood.Of(kind, 1 + Array.IndexOf(categories, y[i]), [eta, .. b[..thresholds]])
                : PlainLikelihood.Of(kind, y[i], [b[0] + eta, b[4] + (b[5] * z[i]), .. b[6..]]);
        });
    }

    /// <summary>The highest value that the search meets.</summary>
    private static double Search(Func<double[], double> function, double[] start)
    {
        double highest = double.NegativeInfinity;
        double Fall(Vector<double> point)
        {
            double value = point.AbsoluteMaximum() < Moderate ? function([.. point]) : double.NaN;
            highest = double.IsFinite(value) ? Math.Max(highest, value) : highest;
            return double.IsFinite(value) ? -value : 1e100;
        }

        Exception? end = Record.Exception(() => NelderMeadSimplex.Minimum(
            ObjectiveFunction.Value(Fall), Vector<double>.Build.Dense([.. start]), Vector<double>.Build.Dense(start.Length, 0.3), 1e-9, 600));
        return end is null or MaximumIterationsException ? highest : throw end;
    }
}
