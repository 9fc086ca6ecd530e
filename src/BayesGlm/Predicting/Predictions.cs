namespace BayesGlm.Predicting;

/// <summary>Linear predictors and means at new rows, with standard errors by the delta method.</summary>
internal static class Predictions
{
    public static Prediction[] OfLink(Predictor predictor, PredictionRows rows, int mean)
    {
        RowQuantity linear = predictor.Model.Family.Means.PredictorOf(mean, predictor.Linear(rows));
        double[] errors = Errors(predictor, rows, linear);
        Func<int, LinkScale> scale = Scales(predictor.Estimates, rows, null);
        return [.. linear.Values.Select((value, i) => new Prediction(i, value, errors[i], scale(i), value, errors[i]))];
    }

    public static Prediction[] OfMean(Predictor predictor, PredictionRows rows, int mean)
    {
        (double[] linear, double[] errors) = OnLinkScale(predictor, rows, mean);
        MeanFunction function = predictor.Model.Family.Means.ScaleOf(mean);
        Func<int, LinkScale> scale = Scales(predictor.Estimates, rows, function);
        return [.. linear.Select(function.At).Select((at, i) =>
            new Prediction(i, at.Value, Carried(errors[i], at.Slope), scale(i), linear[i], errors[i]))];
    }

    /// <summary>One mean of each row on the scale of the link, and its standard error there.</summary>
    public static (double[] Values, double[] Errors) OnLinkScale(Predictor predictor, PredictionRows rows, int mean)
    {
        RowQuantity linear = predictor.Model.Family.Means.LinkOf(mean, predictor.Linear(rows));
        return (linear.Values, Errors(predictor, rows, linear));
    }

    /// <summary>Each row's standard error of the sum of some of the predictors of a family with parts.</summary>
    public static double[] OfSum(Predictor predictor, PredictionRows rows, params int[] added)
    {
        double[] ones = Entry.ToDense(
            Array.ConvertAll(added, k => new Entry(k, 1)), predictor.Model.Family.Definition.LinearPredictors);
        return Errors(predictor, rows, new(new double[rows.Design.Rows], (_, slopes) => ones.CopyTo(slopes)));
    }

    /// <summary>Satterthwaite's degrees of freedom differ from row to row.</summary>
    private static Func<int, LinkScale> Scales(Estimates estimates, PredictionRows rows, MeanFunction? toMean)
    {
        if (estimates.CovarianceSlopes is null)
        {
            var common = new LinkScale(estimates.DegreesOfFreedom, toMean);
            return _ => common;
        }

        WorkingDesign design = rows.Design.In(estimates.Basis);
        var known = new LinkScale(double.PositiveInfinity, toMean);
        return row => FreedomOf(row) is var freedom and < double.PositiveInfinity ? new(freedom, toMean) : known;

        double FreedomOf(int row) =>
            rows.Groups?.DegreesOfFreedom(design, estimates, row) ?? estimates.DegreesOfFreedomOf(design.Row(row));
    }

    /// <summary>
    /// The error of a mean, from that of its predictor. A mean that has stopped moving has none, however large that is.
    /// </summary>
    private static double Carried(double error, double slope) =>
        slope == 0 && !double.IsNaN(error) ? 0 : Math.Abs(slope) * error;

    /// <summary>Without separation an infinite value comes from an exposure of 0, and its mean is certain.</summary>
    private static double[] Errors(Predictor predictor, PredictionRows rows, RowQuantity quantity)
    {
        Estimates estimates = predictor.Estimates;
        double[] values = quantity.Values;
        double[] errors = [.. Enumerable.Repeat(double.NaN, values.Length)];
        if (TensorPrimitives.IsNaNAny<double>(estimates.Covariance))
        {
            return errors;
        }

        if (predictor.Model.Family.HasParts)
        {
            return [.. OfParts(predictor, rows, quantity).Select((error, i) => HasError(i) ? error : double.NaN)];
        }

        WorkingDesign design = rows.Design.In(estimates.Basis);
        if (rows.Groups is { } groups)
        {
            return [.. groups.Errors(design, estimates).Select((error, i) => HasError(i) ? error : double.NaN)];
        }

        int predictors = estimates.Predictors;
        PredictorCovariance.ForEachRow(design, estimates.Covariance, predictors, Execution.Default, WriteError);
        return errors;

        bool HasError(int i) => !double.IsNaN(values[i]) && (double.IsFinite(values[i]) || estimates.Recession is null);

        void WriteError(int worker, int i, ReadOnlySpan<double> covariance)
        {
            if (!HasError(i))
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

    /// <summary>Each column of a row counts by the quantity's slope in the predictor that it belongs to.</summary>
    private static double[] OfParts(Predictor predictor, PredictionRows rows, RowQuantity quantity)
    {
        (Estimates estimates, Range[] columns) = (predictor.Estimates, predictor.Model.Encoding.Layout.Predictors);
        double[] errors = new double[rows.Design.Rows], slopes = new double[columns.Length];
        double[] row = new double[rows.Design.Columns], function = new double[estimates.Point.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            rows.Design.CopyRow(i, row);
            quantity.WriteSlopes(i, slopes);
            for (int k = 0; k < slopes.Length; k++)
            {
                Vectors.Scale(row.AsSpan(columns[k]), slopes[k]);
            }

            estimates.Basis.ToWorking(row, function);
            errors[i] = rows.Groups?.Error(i, estimates, function, slopes[0]) ?? estimates.StandardErrorOf(function);
        }

        return errors;
    }

    /// <summary>The error of a row so far out that its square overflows.</summary>
    private static double FarError(Estimates estimates, double[] row, double[] slopes) => row.All(double.IsFinite)
        ? estimates.StandardErrorOf([.. slopes.SelectMany(slope => row.Select(value => slope * value))])
        : double.PositiveInfinity;
}
