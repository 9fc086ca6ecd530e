using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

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
        return [.. linear.Select(function.At).Select((mean, i) => new Prediction(i, mean.Value, Math.Abs(mean.Slope) * errors[i], scale, linear[i], errors[i]))];
    }

    /// <summary>η and its standard error, in a family with one predictor.</summary>
    public static (double[] Values, double[] Errors) Linear(GlmFit fit, PredictionRows rows)
    {
        double[] linear = fit.Predictor.Linear(rows);
        return (linear, Errors(fit, rows, linear, _ => [1]));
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
    public static double[] LogProbabilitySlopes(double[] probabilities, int category)
    {
        double[] slopes = new double[probabilities.Length - 1];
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
        double[] combination = [.. Enumerable.Range(1, fit.Family.Predictors).Select(h => h == category ? 1.0 : 0)];
        return (values, Errors(fit, rows, values, _ => combination));
    }

    /// <summary>The interval is made for the log odds of the category against all the others.</summary>
    private static Prediction[] OfProbability(GlmFit fit, PredictionRows rows, int category)
    {
        double[][] all = fit.Predictor.Probabilities(rows);
        double[] rest = Array.ConvertAll(all, row => Complement(row, category)), logits = [.. all.Select((row, i) => Math.Log(row[category] / rest[i]))];
        double[] errors = Errors(fit, rows, logits, i => Array.ConvertAll(LogProbabilitySlopes(all[i], category), slope => slope / rest[i]));
        var scale = new LinkScale(fit.State.Estimates.DegreesOfFreedom, Family.Binomial().MeanFunction);
        return [.. all.Select((row, i) => new Prediction(i, row[category], row[category] * rest[i] * errors[i], scale, logits[i], errors[i]))];
    }

    /// <summary>Without separation an infinite value comes from an exposure of 0, and its mean is certain.</summary>
    private static double[] Errors(GlmFit fit, PredictionRows rows, double[] values, Func<int, double[]> combination)
    {
        Estimates estimates = fit.State.Estimates;
        var covariance = new PredictorCovariance(rows.Design.In(estimates.Basis), estimates.Covariance, fit.Family.Predictors, Execution.Default);
        return [.. values.Select((value, i) => double.IsNaN(value) || (double.IsInfinity(value) && estimates.Escape is not null)
            ? double.NaN
            : Math.Sqrt(covariance.VarianceOf(i, combination(i))))];
    }
}
