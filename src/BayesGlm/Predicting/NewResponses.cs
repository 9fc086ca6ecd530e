using BayesGlm.Families;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Predicting;

/// <summary>
/// Intervals for new responses: quantiles of the family's distribution, averaged over the normal uncertainty of η.
/// </summary>
internal sealed class NewResponses
{
    public const string Work = "Intervals for a new response";

    /// <summary>The tails beyond the limits are computed to this share of their size.</summary>
    private const double Accuracy = 1e-7;

    /// <summary>A limit beyond this is where the search has met overflow, and stands for an infinite one.</summary>
    private const double Largest = 1e300;

    /// <summary>Beyond this many standard deviations a normal tail underflows.</summary>
    private const double MostReach = 37;

    private readonly Predictor predictor;
    private readonly ResponseDistribution distribution;
    private readonly MeanFunction function;
    private readonly bool isLinear;
    private readonly double reach;
    private readonly double tail;

    /// <summary>The tail that was asked for, and the degrees of freedom that took it to <see cref="reach"/>.</summary>
    private readonly double stated, dispersionFreedom;

    /// <summary>The degrees of freedom are those of the dispersion: infinite if it is known.</summary>
    public NewResponses(Predictor predictor, ResponseDistribution distribution, double freedom, double level)
    {
        (this.predictor, this.distribution) = (predictor, distribution);
        function = predictor.Model.Family.MeanFunction;
        isLinear = distribution.IsNormal && predictor.Model.Family.Link.IsLinear;

        // An estimated dispersion moves the limits out to where t has this tail: exact for the normal linear model.
        (stated, dispersionFreedom) = (Interval.TailOf(level), freedom);
        reach = Quantiles.StudentUpper(stated, freedom);
        tail = reach < MostReach || isLinear ? Tails.NormalLower(-reach) : throw GlmException.Of(
            $"{Work} cannot reach the level {level} with {freedom} residual degrees of freedom.",
            $"Lower the level or add rows.");
    }

    public Interval[] Intervals(Dataset newRows, string? trials, Execution execution)
    {
        PredictionRows rows = predictor.Read(newRows);
        (double[] linear, double[] errors) = Predictions.OnLinkScale(predictor, rows, mean: 0);
        WorkingDesign? design = isLinear && rows.Groups is not null ? rows.Design.In(predictor.Estimates.Basis) : null;
        double[]? precisions = Precisions(predictor.Model, newRows, trials, Work);
        bool isRate = predictor.Model.Family.Definition.IsForRates;
        var intervals = new Interval[linear.Length];
        execution.ForEach(linear.Length, (_, i) =>
        {
            double precision = precisions?[i] ?? 1, unit = isRate ? precision : 1;
            double freedom = design is null
                ? double.PositiveInfinity
                : rows.Groups!.DegreesOfFreedom(design, predictor.Estimates, i);
            (double lower, double upper) = At(linear[i], errors[i], freedom, precision, execution.Cancellation);
            intervals[i] = new(lower / unit, upper / unit);
        });
        return intervals;
    }

    /// <summary>The trials or precision weights of new rows; null if all are 1. A refusal names the work.</summary>
    public static double[]? Precisions(ModelSpecification model, Dataset rows, string? trials, string work)
    {
        string? weights = model.Weights is { Kind: WeightKind.Precision } precision ? precision.Column : null;
        if (!model.Family.Definition.HasTrials)
        {
            return trials is null
                ? RowAmounts.Read(rows, weights, "weight")?.Values
                : throw GlmException.Of(
                    $"Trials belong to the binomial family, and this one is {model.Family.Name}. Leave them out.");
        }

        if (trials is null
            && (weights is not null || model.Encoding.State.Formula.Response is CallExpression { Function: "cbind" }))
        {
            throw GlmException.Of($"{work} need the trials of each new row. Name their column in Trials.");
        }

        double[]? counts = RowAmounts.Read(rows, trials, "trials")?.Values;
        int row = Array.FindIndex(counts ?? [], count => count > Math.Floor(count));
        return row < 0 ? counts : throw GlmException.Of(
            $"The trials column {Quoted.Text(trials!)} is {counts![row]} in {Quoted.Row(row)},",
            $"but trials are whole numbers.");
    }

    /// <summary>
    /// The least whole number at which a rising function is not negative. Even the largest takes under a hundred
    /// trials.
    /// </summary>
    private static double FirstCount(Func<double, double> excess, double guess)
    {
        double low = -1, high = Math.Ceiling(Math.Min(guess, Largest));
        for (double growth = 2; excess(high) < 0; growth *= growth)
        {
            if (high == Largest)
            {
                return double.PositiveInfinity;
            }

            (low, high) = (high, Math.Min((growth * high) + 1, Largest));
        }

        while (high - low > Math.Max(1, 1e-13 * high))
        {
            bool spansScales = high > 16 * (low + 2);
            double middle = Math.Floor(spansScales ? Math.Sqrt(low + 2) * Math.Sqrt(high) : low + ((high - low) / 2));
            (low, high) = excess(middle) < 0 ? (middle, high) : (low, middle);
        }

        return high;
    }

    private Interval At(double linear, double error, double freedom, double precision, CancellationToken cancellation)
    {
        if (double.IsNaN(error) || !(precision > 0) || !function.PredictorRange.Contains(linear))
        {
            return new(double.NaN, double.NaN);
        }

        (double mean, double slope, _) = function.At(linear);
        double own = distribution.Spread(mean, precision);
        double spread = double.Hypot(own, Math.Abs(slope) * error);
        if (isLinear || double.IsInfinity(linear))
        {
            // The variance between a few groups is less certain than the dispersion, and counts by its share.
            double ofGroups = freedom * Math.Pow(spread / error, 4);
            double half = spread * (ofGroups < dispersionFreedom ? Quantiles.StudentUpper(stated, ofGroups) : reach);
            return isLinear ? new(mean - half, mean + half) : new(mean, mean);
        }

        double step = double.MinNumber(reach * spread / double.Hypot(mean, distribution.IsNormal ? own : 0), 1);
        var mixture = new ResponseMixture(distribution, function, linear, error, precision, reach);
        return new(Limit(isUpper: false), Limit(isUpper: true));

        double Limit(bool isUpper)
        {
            double guess = mixture.MeanAt(isUpper == function.IsDecreasing ? -reach : reach);
            return distribution.IsCount ? FirstCount(Excess, guess * precision) : Amount(Excess, guess, own, step);

            // It rises with the value, and is 0 at the limit.
            double Excess(double value)
            {
                cancellation.ThrowIfCancellationRequested();
                return ((mixture.Tail(value, isUpper, Accuracy * tail) / tail) - 1) * (isUpper ? -1 : 1);
            }
        }
    }

    /// <summary>
    /// The amount at which a rising function is 0. A limit can be of any size, so it is sought on a logarithmic scale.
    /// </summary>
    private double Amount(Func<double, double> excess, double guess, double own, double step)
    {
        if (!distribution.IsNormal && excess(0) >= 0)
        {
            return 0;
        }

        double onScale = distribution.IsNormal ? Math.Asinh(guess / own) : Math.Log(guess);
        double start = Math.Clamp(onScale, -Math.Log(Largest), Math.Log(Largest));
        double amount = AmountAt(RisingRoot.Find(at => Snapped(excess(AmountAt(at))), start, Math.Max(step, 1e-12)));
        return Math.Abs(amount) > Largest ? amount * double.PositiveInfinity : amount;

        double AmountAt(double at) => distribution.IsNormal ? own * Math.Sinh(at) : Math.Exp(at);

        // Going on would only chase the error of the tails.
        static double Snapped(double miss) => Math.Abs(miss) < Accuracy / 10 ? 0 : miss;
    }
}
