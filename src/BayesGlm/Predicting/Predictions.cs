using System.Numerics.Tensors;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Text;

namespace BayesGlm.Predicting;

/// <summary>Linear predictors and means at new rows, with standard errors by the delta method.</summary>
internal static class Predictions
{
    public static Prediction[] OfLink(GlmFit fit, Dataset newRows, string? category)
    {
        int? chosen = CategoryOf(fit.State.Model, category);
        PredictionRows rows = fit.Predictor.Read(newRows);
        (double[] linear, double[] errors) = chosen is int h ? LogOdds(fit, rows, h) : Linear(fit, rows);
        var scale = new LinkScale(fit.State.Estimates.DegreesOfFreedom, null);
        return [.. linear.Select((value, i) => new Prediction(i, value, errors[i], scale, value, errors[i]))];
    }

    public static Prediction[] OfMean(GlmFit fit, Dataset newRows, string? category)
    {
        int? chosen = CategoryOf(fit.State.Model, category);
        PredictionRows rows = fit.Predictor.Read(newRows);
        if (chosen is int h)
        {
            return OfProbability(fit, rows, h);
        }

        (double[] linear, double[] errors) = Linear(fit, rows);
        MeanFunction function = fit.Family.MeanFunction;
        var scale = new LinkScale(fit.State.Estimates.DegreesOfFreedom, function);
        return [.. linear.Select(function.At)
            .Select((mean, i) => new Prediction(i, mean.Value, Carried(errors[i], mean.Slope), scale, linear[i], errors[i]))];
    }

    /// <summary>η and its standard error, in a family with one predictor.</summary>
    public static (double[] Values, double[] Errors) Linear(GlmFit fit, PredictionRows rows)
    {
        double[] linear = fit.Predictor.Linear(rows);
        return (linear, Errors(fit, rows, linear, (_, combination) => combination[0] = 1));
    }

    /// <summary>The place of a multinomial's category, which must be named; null in any other family, where none may be.</summary>
    public static int? CategoryOf(ModelSpecification model, string? category) => (model.Family.IsMultinomial, category) switch
    {
        (false, null) => null,
        (false, _) => throw GlmException.Of($"Only a multinomial model has a probability for each category, and this one is {model.Family.Name}. Leave the category out."),
        (true, null) => throw GlmException.Of($"A multinomial model has a probability for each category and no single mean. Name one of {Quoted.List(model.Categories)}."),
        _ => new NamedList<string>(model.Categories, model.Categories, "outcome").PositionOf(category),
    };

    /// <summary>The slope of the log of one category's probability in each predictor. Its 1 − p is a sum, which keeps its digits.</summary>
    public static double[] LogProbabilitySlopes(double[] probabilities, int category, double[]? slopes = null)
    {
        slopes ??= new double[probabilities.Length - 1];
        for (int k = 0; k < slopes.Length; k++)
        {
            slopes[k] = k + 1 == category ? Complement(probabilities, category) : -probabilities[k + 1];
        }

        return slopes;
    }

    private static double Complement(double[] probabilities, int category) =>
        Vectors.Sum(probabilities.AsSpan(0, category)) + Vectors.Sum(probabilities.AsSpan(category + 1));

    private static (double[] Values, double[] Errors) LogOdds(GlmFit fit, PredictionRows rows, int category)
    {
        double[] values = [.. fit.Predictor.LogOdds(rows).Select(row => row[category] - row[0])];
        return (values, Errors(fit, rows, values, (_, combination) =>
        {
            for (int k = 0; k < combination.Length; k++)
            {
                combination[k] = k + 1 == category ? 1 : 0;
            }
        }));
    }

    /// <summary>The error of a mean, from that of its predictor. Where the mean has stopped moving it is 0, however large that is.</summary>
    private static double Carried(double error, double slope) => slope == 0 && !double.IsNaN(error) ? 0 : Math.Abs(slope) * error;

    /// <summary>The interval is made for the log odds of the category against all the others.</summary>
    private static Prediction[] OfProbability(GlmFit fit, PredictionRows rows, int category)
    {
        // The others' shares among themselves are computed from the log odds, since their probabilities may all underflow.
        double[][] others = fit.Predictor.LogOdds(rows);
        double[] logits = new double[others.Length];
        foreach ((int i, double[] row) in others.Index())
        {
            (double own, row[category]) = (row[category], double.NegativeInfinity);
            (double peak, double sum) = Predictor.Softmax(row);
            logits[i] = own - peak - Math.Log(sum);
        }

        double[] errors = Errors(fit, rows, logits, (i, combination) =>
        {
            for (int k = 0; k < combination.Length; k++)
            {
                combination[k] = k + 1 == category ? 1 : -others[i][k + 1];
            }
        });
        var scale = new LinkScale(fit.State.Estimates.DegreesOfFreedom, Family.Binomial().MeanFunction);
        return [.. logits.Select((logit, i) =>
        {
            double probability = Special.Logistic(logit);
            return new Prediction(i, probability, Carried(errors[i], probability * Special.Logistic(-logit)), scale, logit, errors[i]);
        })];
    }

    /// <summary>
    /// The error of a combination of each row's predictors, which a function writes. Without separation an infinite value comes
    /// from an exposure of 0, and its mean is certain.
    /// </summary>
    private static double[] Errors(GlmFit fit, PredictionRows rows, double[] values, Action<int, Span<double>> writeCombination)
    {
        fit.State.RequireWhole("The standard error of a prediction");
        Estimates estimates = fit.State.Estimates;
        WorkingDesign design = rows.Design.In(estimates.Basis);
        double[] errors = new double[values.Length];
        Array.Fill(errors, double.NaN);
        if (TensorPrimitives.IsNaNAny<double>(estimates.Covariance))
        {
            return errors;
        }

        int predictors = fit.Family.Predictors;
        PredictorCovariance.ForEachRow(design, estimates.Covariance, predictors, Execution.Default, (_, i, covariance) =>
        {
            if (double.IsNaN(values[i]) || (double.IsInfinity(values[i]) && estimates.Escape is not null))
            {
                return;
            }

            Span<double> combination = stackalloc double[predictors];
            writeCombination(i, combination);
            double variance = PredictorCovariance.VarianceOf(combination, covariance);
            errors[i] = double.IsFinite(variance) ? Math.Sqrt(Math.Max(variance, 0)) : FarError(estimates, design.Row(i), [.. combination]);
        });
        return errors;
    }

    /// <summary>The error of a row so far out that its square overflows.</summary>
    private static double FarError(Estimates estimates, double[] row, double[] combination) => row.All(double.IsFinite)
        ? estimates.StandardErrorOf([.. combination.SelectMany(weight => row.Select(value => weight * value))])
        : double.PositiveInfinity;
}
