using BayesGlm.Families;
using BayesGlm.Predicting;

namespace BayesGlm.Inference.Checks;

/// <summary>Rows with responses, set against the whole distribution that a family with parts gives each.</summary>
internal sealed class PartRows
{
    private readonly FamilyDefinition family;

    /// <summary>Null for ordered categories.</summary>
    private readonly IPartsLaw? law;

    private readonly RowTotals responses;
    private readonly double[][] predictors;
    private readonly double[] locations;

    /// <summary>From the rows' linear values, which are used up.</summary>
    public PartRows(GlmFit fit, Likelihood likelihood, double[][] linear)
    {
        Family fitted = fit.Family;
        (family, law, responses) = (fitted.Definition, fitted.Distributional!.PartsLaw, likelihood.Data.Responses);
        double[] onScale = family.IsOrdered ? [.. linear[0]] : fitted.Means.LinkOf(0, linear).Values;
        predictors = linear[^family.LinearPredictors..];
        bool[] isAtLimit = fit.State.Estimates.Recession is null ? [] : PartLimits.Settle(predictors);
        locations = [.. predictors[0]];
        fitted.MeanFunction.ToLocations(family.IsOrdered ? [] : locations);
        if (Array.FindIndex([.. onScale.Zip(locations, double.Max)], double.IsNaN) is >= 0 and int unknown)
        {
            throw GlmException.Of(
                $"The fit gives {likelihood.Rows.Name(unknown)} no valid mean: it is out of the family's range,",
                $"or depends on a coefficient without an estimate. Leave that row out.");
        }

        LinearPredictor Known(double[] values, int k) =>
            new(Invariant($"{k}"), WorkingDesign.Empty(values.Length), values);
        double[][] found = PredictorPass.Collect(
            new Batch([.. predictors.Select(Known)], responses),
            fitted.Density(),
            [],
            Execution.Default,
            block => block.Deviance,
            block => block.Pearson,
            block => block.Score(0),
            block => block.Curvature(0, 0));

        // The limit can rule out what another row then shows.
        for (int i = 0; i < isAtLimit.Length && fit.Status == FitStatus.Separated; i++)
        {
            if (isAtLimit[i] && !(found[0][i] < PartMeans.Far * responses.Weights[i]))
            {
                found[0][i] = found[1][i] = double.PositiveInfinity;
            }
        }

        Probabilities = family.IsOrdered ? Array.ConvertAll(linear, double[] (values) => [.. values]) : [];
        double[] means = [.. onScale];
        if (family.IsOrdered)
        {
            fitted.Means.ToMeans(Probabilities);
            means = [.. means.Select((_, i) => Probabilities.Select((own, h) => (h + 1) * own[i]).Sum())];
        }
        else
        {
            fitted.Means.ScaleOf(0).ToMeans(means);
        }

        Whole = new(onScale, means, found[0], found[1], found[2], found[3]);
    }

    /// <summary>The misfit of each whole response. An ordinal's mean is that of its categories' ranks.</summary>
    public RowMisfits Whole { get; }

    /// <summary>For each ordered category, its probability in every row; otherwise there are none.</summary>
    public double[][] Probabilities { get; }

    /// <summary>The response, or the rank of an ordered category from 1; NaN for a row with several.</summary>
    public double Response(int row)
    {
        double[][] totals = responses.Totals;
        return !family.IsOrdered ? totals[0][row] / responses.Weights[row]
            : totals.Count(counts => counts[row] > 0) == 1 ? 1 + Array.FindIndex(totals, counts => counts[row] > 0)
            : double.NaN;
    }

    public double Variance(int row) => law!.VarianceAt(Row(row));

    /// <summary>The tails at just below a row's response, and at the response itself.</summary>
    public (TailAreas Below, TailAreas AtMost) Tails(int row)
    {
        double value = family.IsForCounts ? Math.Round(Response(row)) : Response(row);
        if (law is null)
        {
            return (OfRank(value - 1), OfRank(value));
        }

        TailAreas atMost = law.AtMost(value, Row(row));
        return value == 0 && family.Variance.Shape != VarianceShape.Normal
            ? (new(0, 1), atMost)
            : (family.IsForCounts ? law.AtMost(value - 1, Row(row)) : atMost, atMost);

        TailAreas OfRank(double rank) =>
            new(Probabilities[..(int)rank].Sum(own => own[row]), Probabilities[(int)rank..].Sum(own => own[row]));
    }

    private double[] Row(int row) => [locations[row], .. predictors.Skip(1).Select(values => values[row])];
}
