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

    /// <summary>Null for a family with parts.</summary>
    private readonly ResponseDistribution? distribution;

    private readonly MeanFunction function;
    private readonly bool isCount, isNormal, isLinear;
    private readonly double reach;
    private readonly double tail;

    /// <summary>The tail that was asked for, and the degrees of freedom that took it to <see cref="reach"/>.</summary>
    private readonly double stated, dispersionFreedom;

    /// <summary>The degrees of freedom are those of the dispersion: infinite if it is known.</summary>
    public NewResponses(Predictor predictor, ResponseDistribution? distribution, double freedom, double level)
    {
        (this.predictor, this.distribution) = (predictor, distribution);
        Family family = predictor.Model.Family;
        (function, isCount) = (family.MeanFunction, family.Definition.IsForCounts);
        isNormal = family.Definition.Variance.Shape == VarianceShape.Normal;
        isLinear = isNormal && family.Link.IsLinear && !family.HasParts;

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
        if (distribution is null)
        {
            return OfParts(rows, Precisions(predictor.Model, newRows, trials, Work), execution);
        }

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
            var response = new PlainResponse(distribution, function, precision);
            (double lower, double upper) = At(response, linear[i], errors[i], freedom, precision, execution);
            intervals[i] = new(lower / unit, upper / unit);
        });
        return intervals;
    }

    /// <summary>The trials or precision weights of new rows; null if all are 1. A refusal names the work.</summary>
    public static double[]? Precisions(ModelSpecification model, Dataset rows, string? trials, string work)
    {
        string? weights = model.Weights is { Kind: WeightKind.Precision } precision ? precision.Column : null;

        // Among counts with parts, a weight only multiplies the log density.
        weights = model.Family.Distributional is { DispersionPart: < 0, HasTrials: false } ? null : weights;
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

    private Interval[] OfParts(PredictionRows rows, double[]? precisions, Execution execution)
    {
        Family family = predictor.Model.Family;
        rows = precisions is null ? rows : rows with { Design = rows.Design.WithPrecisions(family, precisions)! };
        double[][] linear = predictor.Linear(rows), predictors = linear[^family.Definition.LinearPredictors..];
        double[] means = family.Means.LinkOf(0, linear).Values;
        PartLimits.Settle(predictor.PartLimits is null ? [[]] : predictors);
        double[] errors = Predictions.OfSum(predictor, rows, 0), others = DispersionErrors(rows);
        var intervals = new Interval[means.Length];
        execution.ForEach(means.Length, (_, i) =>
        {
            double[] parts = [.. predictors.Skip(1).Select(values => values[i])];
            var response = new PartsResponse(family, parts, others[i]);
            bool isKnown = means[i] < double.PositiveInfinity && parts.All(double.IsFinite);
            intervals[i] = !isKnown ? new(double.NaN, double.NaN)
                : double.IsInfinity(means[i]) ? new(0, 0)
                : At(response, predictors[0][i], errors[i], double.PositiveInfinity, 1, execution);
        });
        return intervals;
    }

    /// <summary>
    /// The errors of a log dispersion, given any later part. A Tweedie's would otherwise hold that of the power times
    /// the log of the mean, and so depend on the units.
    /// </summary>
    private double[] DispersionErrors(PredictionRows rows)
    {
        Family family = predictor.Model.Family;
        int own = 1 + family.Distributional!.DispersionPart, last = family.Definition.Parts.Length;
        double[] errors = own > 0 ? Predictions.OfSum(predictor, rows, own) : new double[rows.Design.Rows];
        if (own == 0 || own == last)
        {
            return errors;
        }

        double[] others = Predictions.OfSum(predictor, rows, last);
        double[] sums = Predictions.OfSum(predictor, rows, own, last);
        return [.. errors.Select((error, i) =>
        {
            double covariance = ((sums[i] * sums[i]) - (error * error) - (others[i] * others[i])) / 2;
            double explained = others[i] > 0 ? covariance / others[i] : 0;
            return Math.Sqrt(Math.Max((error * error) - (explained * explained), 0));
        })];
    }

    private Interval At(
        IRowResponse response, double linear, double error, double freedom, double precision, Execution execution)
    {
        if (double.IsNaN(error) || !(precision > 0) || !function.PredictorRange.Contains(linear))
        {
            return new(double.NaN, double.NaN);
        }

        (double mean, double slope, _) = function.At(linear);
        double own = response.Spread(linear);
        double spread = double.Hypot(own, Math.Abs(slope) * error);
        if (isLinear || double.IsInfinity(linear))
        {
            // The variance between a few groups is less certain than the dispersion, and counts by its share.
            double ofGroups = freedom * Math.Pow(spread / error, 4);
            double half = spread * (ofGroups < dispersionFreedom ? Quantiles.StudentUpper(stated, ofGroups) : reach);
            return isLinear ? new(mean - half, mean + half) : new(mean, mean);
        }

        double step = double.MinNumber(reach * spread / double.Hypot(mean, isNormal ? own : 0), 1);
        var mixture = new ResponseMixture(response, function, linear, error, reach);
        return new(Limit(isUpper: false), Limit(isUpper: true));

        double Limit(bool isUpper)
        {
            double guess = mixture.MeanAt(isUpper == function.IsDecreasing ? -reach : reach);
            if (isCount)
            {
                return FirstCount(Excess, guess * precision);
            }

            // The limit at a known η costs little, and is near unless η is uncertain beside the response.
            double near = Amount(AtEstimate, guess, own, step), doubt = Math.Pow(slope * error / own, 2);
            return near != 0 && double.IsFinite(near) && doubt < 1
                ? Amount(Excess, near, own, step * Math.Max(doubt, 0.01))
                : Amount(Excess, guess, own, step);

            double Excess(double value) => ExcessOf(mixture.Tail(value, isUpper, Accuracy * tail));

            double AtEstimate(double value)
            {
                TailAreas areas = response.AtMost(value, response.Locate(linear), Accuracy * tail);
                return ExcessOf(isUpper ? areas.Upper : areas.Lower);
            }

            // It rises with the value, and is 0 at the limit.
            double ExcessOf(double area)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                return ((area / tail) - 1) * (isUpper ? -1 : 1);
            }
        }
    }

    /// <summary>
    /// The amount at which a rising function is 0. A limit can be of any size, so it is sought on a logarithmic scale.
    /// </summary>
    private double Amount(Func<double, double> excess, double guess, double own, double step)
    {
        if (!isNormal && excess(0) >= 0)
        {
            return 0;
        }

        double onScale = isNormal ? Math.Asinh(guess / own) : Math.Log(guess);
        double start = Math.Clamp(onScale, -Math.Log(Largest), Math.Log(Largest));
        double amount = AmountAt(RisingRoot.Find(at => Snapped(excess(AmountAt(at))), start, Math.Max(step, 1e-12)));
        return Math.Abs(amount) > Largest ? amount * double.PositiveInfinity : amount;

        double AmountAt(double at) => isNormal ? own * Math.Sinh(at) : Math.Exp(at);

        // Going on would only chase the error of the tails.
        static double Snapped(double miss) => Math.Abs(miss) < Accuracy / 10 ? 0 : miss;
    }
}
