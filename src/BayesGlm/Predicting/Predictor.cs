using System.Numerics.Tensors;
using BayesGlm.Design;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rank;

namespace BayesGlm.Predicting;

/// <summary>Means and probabilities at new rows. At the limit of separated data, a row that the way to infinity moves is at its limit too.</summary>
internal sealed class Predictor(ModelSpecification model, Estimates estimates)
{
    private readonly double[] coefficients = estimates.Basis.ToUser(estimates.Point, estimates.Predictors);

    /// <summary>Each predictor's coefficients, where collinear columns may make them huge and cancel; otherwise null.</summary>
    private readonly PreciseVector[]? precise = estimates.Basis.HasResiduals
        ? [.. estimates.Point.Chunk(estimates.Basis.Columns).Select(new PreciseBasis(estimates.Basis).ToUser)]
        : null;

    /// <summary>The finite part of the user's coefficients, in which aliased ones are 0.</summary>
    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>Null unless the fit is separated.</summary>
    public SeparatedLimits? Limits { get; } = estimates.Escape is { } escape ? new(estimates, escape) : null;

    public PredictionRows Read(Dataset rows, bool includeOffsets = true, bool[]? ignored = null) =>
        PredictionRows.Of(model, estimates.Dependencies, rows, includeOffsets, ignored, estimates.Basis);

    /// <summary>Replaces log odds against any common level by probabilities. The odds added up to the sum times exp(peak).</summary>
    public static (double Peak, double Sum) Softmax(Span<double> values)
    {
        double peak = TensorPrimitives.Max(values), sum = 0;
        foreach (ref double value in values)
        {
            // An infinite peak takes all.
            sum += value = value == peak ? 1 : Math.Exp(value - peak);
        }

        Vectors.Scale(values, 1 / sum);
        return (peak, sum);
    }

    public static void RequireSingleMean(Family family)
    {
        if (family.IsMultinomial)
        {
            throw new GlmException("A multinomial model has a probability for each category and no single mean. Use PredictProbabilities.");
        }
    }

    public static void RequireCategories(Family family)
    {
        if (!family.IsMultinomial)
        {
            throw GlmException.Of($"Only a multinomial model has a probability for each category, and this one is {family.Name}. Use Predict.");
        }
    }

    /// <summary>One predictor in each row, before any row is taken to its limit.</summary>
    public double[] FinitePart(PredictionRows rows, int predictor)
    {
        double[] linear = GC.AllocateUninitializedArray<double>(rows.Design.Rows);
        FinitePart(rows, predictor, linear);
        return linear;
    }

    public void FinitePart(PredictionRows rows, int predictor, Span<double> linear)
    {
        if (precise is null)
        {
            rows.Linear(coefficients.AsSpan(predictor * rows.Design.Columns), linear);
        }
        else
        {
            rows.Linear(precise[predictor], linear);
        }
    }

    /// <summary>The same for one row.</summary>
    public double FinitePart(ReadOnlySpan<Entry> row, int predictor) =>
        precise is null ? Entry.Dot(row, coefficients.AsSpan(predictor * estimates.Basis.UserColumns)) : precise[predictor].Dot(row);

    /// <summary>η in a family with one predictor.</summary>
    public double[] Linear(PredictionRows rows)
    {
        RequireSingleMean(model.Family);
        double[] linear = FinitePart(rows, 0);
        Limits?.Apply(rows.Design, linear);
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
        double[][] probabilities = LogOdds(rows);
        Array.ForEach(probabilities, row => Softmax(row));
        return probabilities;
    }

    /// <summary>For each row, the log odds of each category of a multinomial against a common level.</summary>
    public double[][] LogOdds(PredictionRows rows)
    {
        double[][] linear = [.. Enumerable.Range(0, model.Family.Predictors).Select(k => FinitePart(rows, k))];
        double[][] odds = new double[rows.Design.Rows][];
        var room = new Entry[rows.Design.MostEntries];
        for (int i = 0; i < odds.Length; i++)
        {
            odds[i] = new double[linear.Length + 1];
            for (int k = 0; k < linear.Length; k++)
            {
                odds[i][k + 1] = linear[k][i];
            }

            Limits?.Apply(rows.Design.SparseRow(i, room), odds[i]);
        }

        return odds;
    }
}
