using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Distributions;

/// <summary>The predictors of the rows of <see cref="PartData.Simulated"/>, by plain code from named coefficients.</summary>
internal static class PlainRows
{
    /// <summary>The mean's predictor, and then each threshold or the predictor of each part.</summary>
    public static double[] Predictors(DatasetRow row, IReadOnlyList<string> names, double[] values)
    {
        double Column(string name) => name is "x" or "z" ? row.Number(name) : name is ['f', char level] && row.Text("f") != $"{level}" ? 0 : 1;
        string Owner(string name) => name.Contains('|') ? name : name[..Math.Max(name.IndexOf(':'), 0)];
        return [.. names.Zip(values).GroupBy(each => Owner(each.First)).OrderBy(own => own.Key != "")
            .Select(own => own.Sum(each => each.Second * Column(each.First.Split(':')[^1])))];
    }

    public static double[] Predictors(DatasetRow row, Posterior draws, int draw) =>
        Predictors(row, draws.Coefficients.Names, [.. draws.Coefficients.Select(each => each.Draws[draw])]);

    public static double LogLikelihood(string kind, Dataset data, IReadOnlyList<string> names, double[] values) => Enumerable.Range(0, data.RowCount)
        .Sum(i => PlainLikelihood.Of(kind, data.Row(i).Number("y"), Predictors(data.Row(i), names, values)));

    /// <summary>Counts with neither extra zeros nor extra variance.</summary>
    public static Dataset PoissonCounts(int rows = 200, double groupSpread = 0)
    {
        (Dataset data, var random) = (PartData.Simulated("zip", rows), new Random(3));
        double Mean(int i) => Math.Exp(0.5 + (0.5 * data.Row(i).Number("x")) + (groupSpread * Math.Sin(i % 20)));
        return data.Without("y").With("y", [.. Enumerable.Range(0, rows).Select(i => (double)Poisson.Sample(random, Mean(i)))]);
    }

    /// <summary>The same normal prior on every coefficient of a model, intercepts and thresholds included.</summary>
    public static Glm UnderNormal(this Glm model, double deviation) =>
        model.WithPrior(model.Likelihood.Model.CoefficientNames().Aggregate(Prior.Flat, (prior, name) => prior.For(name, 0, deviation)));
}
