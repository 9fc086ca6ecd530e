namespace BayesGlm.Predicting;

/// <summary>Linear predictors and means at new rows, with standard errors by the delta method.</summary>
internal static class Predictions
{
    public static Prediction[] OfLink(Predictor predictor, PredictionRows rows, int mean)
    {
        RowQuantity linear = predictor.Model.Family.Means.PredictorOf(mean, predictor.Linear(rows));
        double[] errors = Errors(predictor.Estimates, rows, linear);
        var scale = new LinkScale(predictor.Estimates.DegreesOfFreedom, null);
        return [.. linear.Values.Select((value, i) => new Prediction(i, value, errors[i], scale, value, errors[i]))];
    }

    public static Prediction[] OfMean(Predictor predictor, PredictionRows rows, int mean)
    {
        (double[] linear, double[] errors) = OnLinkScale(predictor, rows, mean);
        MeanFunction function = predictor.Model.Family.MeanFunction;
        var scale = new LinkScale(predictor.Estimates.DegreesOfFreedom, function);
        return [.. linear.Select(function.At)
            .Select((at, i) => new Prediction(i, at.Value, Carried(errors[i], at.Slope), scale, linear[i], errors[i]))];
    }

    /// <summary>One mean of each row on the scale of the link, and its standard error there.</summary>
    public static (double[] Values, double[] Errors) OnLinkScale(Predictor predictor, PredictionRows rows, int mean)
    {
        RowQuantity linear = predictor.Model.Family.Means.LinkOf(mean, predictor.Linear(rows));
        return (linear.Values, Errors(predictor.Estimates, rows, linear));
    }

    /// <summary>
    /// The error of a mean, from that of its predictor. A mean that has stopped moving has none, however large that is.
    /// </summary>
    private static double Carried(double error, double slope) =>
        slope == 0 && !double.IsNaN(error) ? 0 : Math.Abs(slope) * error;

    /// <summary>Without separation an infinite value comes from an exposure of 0, and its mean is certain.</summary>
    private static double[] Errors(Estimates estimates, PredictionRows rows, RowQuantity quantity)
    {
        double[] values = quantity.Values;
        double[] errors = [.. Enumerable.Repeat(double.NaN, values.Length)];
        if (TensorPrimitives.IsNaNAny<double>(estimates.Covariance))
        {
            return errors;
        }

        WorkingDesign design = rows.Design.In(estimates.Basis);
        int predictors = estimates.Predictors;
        PredictorCovariance.ForEachRow(design, estimates.Covariance, predictors, Execution.Default, WriteError);
        return errors;

        void WriteError(int worker, int i, ReadOnlySpan<double> covariance)
        {
            if (double.IsNaN(values[i]) || (double.IsInfinity(values[i]) && estimates.Recession is not null))
            {
                return;
            }

            Span<double> slopes = stackalloc double[predictors];
            quantity.WriteSlopes(i, slopes);
            double variance = PredictorCovariance.VarianceOf(slopes, covariance);
            errors[i] = double.IsFinite(variance)
                ? Math.Sqrt(Math.Max(variance, 0))
                : FarError(estimates, design.Row(i), [.. slopes]);
        }
    }

    /// <summary>The error of a row so far out that its square overflows.</summary>
    private static double FarError(Estimates estimates, double[] row, double[] slopes) => row.All(double.IsFinite)
        ? estimates.StandardErrorOf([.. slopes.SelectMany(slope => row.Select(value => slope * value))])
        : double.PositiveInfinity;
}
