using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>Means and probabilities at new rows. At the limit of separated data, a row that the way to infinity moves is at its limit too.</summary>
internal sealed class Predictor(ModelSpecification model, Estimates estimates)
{
    private readonly double[] coefficients = estimates.Basis.ToUser(estimates.Point, estimates.Predictors);

    public PredictionRows Read(Dataset rows, bool includeOffsets = true) => PredictionRows.Of(model, estimates.Dependencies, rows, includeOffsets);

    /// <summary>Replaces log odds against any common level by probabilities.</summary>
    public static void Softmax(Span<double> values)
    {
        double peak = System.Numerics.Tensors.TensorPrimitives.Max(values), sum = 0;
        foreach (ref double value in values)
        {
            sum += value = Math.Exp(value - peak);
        }

        Vectors.Scale(values, 1 / sum);
    }

    /// <summary>η in a family with one predictor.</summary>
    public double[] Linear(PredictionRows rows)
    {
        if (model.Family.IsMultinomial)
        {
            throw new GlmException("A multinomial model has a probability for each category and no single mean. Use PredictProbabilities.");
        }

        double[] linear = rows.Linear(coefficients);
        for (int i = 0; i < linear.Length && estimates.Escape is not null; i++)
        {
            bool[] isGone = GoneCategories(rows, i);
            linear[i] += isGone[0] ? double.PositiveInfinity : isGone[1] ? double.NegativeInfinity : 0;
        }

        return linear;
    }

    public double[] Means(PredictionRows rows)
    {
        double[] means = Linear(rows);
        model.Family.MeanFunction.ToMeans(means);
        return means;
    }

    /// <summary>For each row, the probability of each category of a multinomial.</summary>
    public double[][] Probabilities(PredictionRows rows)
    {
        double[][] linear = [.. Enumerable.Range(0, model.Family.Predictors).Select(k => rows.Linear(coefficients.AsSpan(k * rows.Design.Columns)))];
        double[][] probabilities = new double[rows.Design.Rows][];
        for (int i = 0; i < probabilities.Length; i++)
        {
            bool[]? isGone = estimates.Escape is null ? null : GoneCategories(rows, i);
            probabilities[i] = new double[linear.Length + 1];
            for (int h = 0; h <= linear.Length; h++)
            {
                probabilities[i][h] = (h == 0 ? 0 : linear[h - 1][i]) + (isGone?[h] == true ? double.NegativeInfinity : 0);
            }

            Softmax(probabilities[i]);
        }

        return probabilities;
    }

    /// <summary>The categories, the baseline first, that fall ever further behind the leading one.</summary>
    private bool[] GoneCategories(PredictionRows rows, int row)
    {
        double[] x = new double[rows.Design.Columns];
        rows.Design.CopyRow(row, x);
        double[] working = estimates.Basis.ToWorking(x), direction = estimates.Escape!.Direction;
        double[] speeds = [0, .. Enumerable.Range(0, estimates.Predictors).Select(k => Vectors.Dot(working, direction.AsSpan(k * working.Length)))];
        double slowest = speeds.Max() - (estimates.Escape.Tie * Math.Max(1, Vectors.Largest(working)));
        return Array.ConvertAll(speeds, speed => speed < slowest);
    }
}
