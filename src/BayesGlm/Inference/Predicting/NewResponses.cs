using BayesGlm.Data;
using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>Intervals for new responses: quantiles of the family's distribution, averaged over the normal uncertainty of η.</summary>
internal sealed class NewResponses
{
    private const string Work = "Intervals for a new response";

    /// <summary>The widest and the narrowest step of the trapezoid rule, in standard errors of η.</summary>
    private const double WidestStep = 0.6, NarrowestStep = 0.002;

    /// <summary>Beyond this many standard deviations a normal tail underflows.</summary>
    private const double MostReach = 37;

    private readonly ResponseDistribution distribution;
    private readonly MeanFunction function;
    private readonly bool isLinear;
    private readonly double reach;
    private readonly double tail;

    private NewResponses(GlmFit fit, double level)
    {
        distribution = new(fit.State, Work);
        fit.State.RequireCovariance("An interval for a new response");
        function = fit.Family.MeanFunction;
        isLinear = distribution.IsNormal && fit.Family.Link.Kind == LinkKind.Identity;

        // An estimated dispersion moves the limits out to where t has this tail. For the normal linear model that is exact.
        reach = Quantiles.StudentUpper(Interval.TailOf(level), fit.State.Model.Dispersion.IsEstimated ? fit.ResidualDegreesOfFreedom : double.PositiveInfinity);
        tail = reach < MostReach || isLinear
            ? Tails.NormalLower(-reach)
            : throw GlmException.Of($"{Work} cannot reach the level {level} with {fit.ResidualDegreesOfFreedom} residual degrees of freedom. Lower the level or add rows.");
    }

    public static Interval[] Intervals(GlmFit fit, Dataset newRows, ResponseIntervalOptions options, Execution execution)
    {
        var responses = new NewResponses(fit, options.Level);
        (double[] linear, double[] errors) = Predictions.Linear(fit, fit.Predictor.Read(newRows));
        double[]? precisions = Precisions(fit.State.Model, newRows, options.Trials);
        bool isRate = responses.distribution.IsCount && !fit.Family.IsBinomial;
        var intervals = new Interval[linear.Length];
        execution.ForEach(linear.Length, (_, i) =>
        {
            double precision = precisions?[i] ?? 1, unit = isRate ? precision : 1;
            (double lower, double upper) = responses.At(linear[i], errors[i], precision);
            intervals[i] = new(lower / unit, upper / unit);
        });
        return intervals;
    }

    private static double[]? Precisions(ModelSpecification model, Dataset rows, string? trials)
    {
        string? weights = model.Weights is { Kind: WeightKind.Precision } precision ? precision.Column : null;
        if (!model.Family.IsBinomial)
        {
            return trials is null
                ? RowAmounts.Read(rows, weights, "weight")?.Values
                : throw GlmException.Of($"Trials belong to the binomial family, and this one is {model.Family.Name}. Leave them out.");
        }

        if (trials is null && (weights is not null || model.Encoding.State.Formula.Response is CallExpression { Function: "cbind" }))
        {
            throw GlmException.Of($"{Work} need the trials of each new row. Name their column in Trials.");
        }

        double[]? counts = RowAmounts.Read(rows, trials, "trials")?.Values;
        return counts is not null && Array.FindIndex(counts, count => count > Math.Floor(count)) is >= 0 and int row
            ? throw GlmException.Of($"The trials column {Quoted.Text(trials!)} is {counts[row]} in {Dataset.RowName(row)}, but trials are whole numbers.")
            : counts;
    }

    /// <summary>The least whole number at which a rising function is not negative.</summary>
    private static double FirstCount(Func<double, double> excess, double guess)
    {
        double low = -1, high = Math.Ceiling(guess);
        while (excess(high) < 0 && double.IsFinite(high))
        {
            (low, high) = (high, (2 * high) + 1);
        }

        for (double middle; (middle = Math.Floor((low + high) / 2)) > low && middle < high;)
        {
            (low, high) = excess(middle) < 0 ? (middle, high) : (low, middle);
        }

        return high;
    }

    private Interval At(double linear, double error, double precision)
    {
        if (double.IsNaN(error) || !(precision > 0) || !function.PredictorRange.Contains(linear))
        {
            return new(double.NaN, double.NaN);
        }

        (double mean, double slope, _) = function.At(linear);
        double own = distribution.Spread(mean, precision), doubt = Math.Abs(slope) * error, spread = double.Hypot(own, doubt);
        if (isLinear || double.IsInfinity(linear))
        {
            return isLinear ? new(mean - (reach * spread), mean + (reach * spread)) : new(mean, mean);
        }

        // The rule is exact to rounding once a step is short beside both the response's spread and the link's bend.
        (double Mean, double Weight)[] nodes = Nodes(linear, error, Math.Min(doubt > 0 ? own / doubt / 2 : 1, function.IsDimensionless ? 0.5 / error : 1));
        return new(Quantile(y => nodes.Sum(node => node.Weight * distribution.AtMost(y, node.Mean, precision).Lower) - tail, -1),
            Quantile(y => tail - nodes.Sum(node => node.Weight * distribution.AtMost(y, node.Mean, precision).Upper), 1));

        double Quantile(Func<double, double> excess, int side) =>
            distribution.IsCount ? FirstCount(excess, mean * precision)
            : distribution.IsNormal ? RisingRoot.Find(y => excess(y) / tail, mean + (side * reach * spread), spread)
            : excess(0) >= 0 ? 0
            : Math.Exp(RisingRoot.Find(log => excess(Math.Exp(log)) / tail, Math.Log(mean), Math.Min(reach * spread / mean, 1)));
    }

    /// <summary>Means and their probabilities. Values of η outside its range are left out.</summary>
    private (double Mean, double Weight)[] Nodes(double linear, double error, double step)
    {
        step = Math.Clamp(step, NarrowestStep, WidestStep);
        int half = (int)((reach + 5.5) / step);
        double[] scores = [.. Enumerable.Range(-half, (2 * half) + 1).Select(k => k * step).Where(z => function.PredictorRange.Contains(linear + (z * error)))];
        double[] means = Array.ConvertAll(scores, z => linear + (z * error)), weights = Array.ConvertAll(scores, z => Math.Exp(-z * z / 2));
        function.ToMeans(means);
        Vectors.Scale(weights, 1 / Vectors.Sum(weights));
        return [.. means.Zip(weights)];
    }
}
