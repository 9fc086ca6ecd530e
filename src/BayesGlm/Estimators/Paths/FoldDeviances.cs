using BayesGlm.Draws;
using BayesGlm.Fitting.Penalised;

namespace BayesGlm.Estimators.Paths;

/// <summary>How well the path of the other rows predicts those of one fold.</summary>
/// <param name="Weight">The total weight of the fold's rows.</param>
/// <param name="Means">
/// At each λ, their deviance over that: infinite if a mean is out of its range, and NaN if the fit did not converge.
/// </param>
internal sealed record FoldDeviances(double Weight, double[] Means)
{
    /// <summary>The other rows' columns are standardised anew, and one that is constant in them gets 0.</summary>
    public static FoldDeviances Of(
        PathSearch training, Likelihood heldOut, double[] lambdas, ProgressCounter progress, Execution execution)
    {
        (DesignMatrix x, RowTotals responses, double[]? offset) = heldOut.Data;
        int predictors = heldOut.Model.Family.Predictors;
        var rows = new Batch(WorkingDesign.AsStated(x), offset, responses, predictors);
        double weight = Vectors.Sum(responses.Weights);
        double[] means = Array.ConvertAll(lambdas, _ => double.NaN);
        int done = 0;
        foreach ((_, Evaluation fitted, Family family, _, _) in training.WhileConverged(lambdas))
        {
            Evaluation at = new RowSum(rows, family.Density(), execution)
                .At(training.Basis.ToUser(fitted.Point, predictors), wantsMisfit: true);
            means[done++] = at.IsValid ? (at.Deviance + CostOfSize(heldOut, family)) / weight : double.PositiveInfinity;
            progress.Add(1);
        }

        progress.Add(lambdas.Length - done);
        return new(weight, means);
    }

    /// <summary>The weighted mean over the folds at one λ, and its standard error.</summary>
    public static (double Mean, double Error) Pool(FoldDeviances[] folds, int step)
    {
        double total = folds.Sum(fold => fold.Weight), mean = folds.Sum(fold => fold.Weight * fold.Means[step]) / total;
        double variance = folds.Sum(fold => fold.Weight * Math.Pow(fold.Means[step] - mean, 2)) / total;
        return (mean, Math.Sqrt(variance / (folds.Length - 1)));
    }

    /// <summary>Deviances at different sizes compare only if all start from one saturated model: Poisson's.</summary>
    private static double CostOfSize(Likelihood rows, Family family) => family.EstimatesSize
        ? 2 * (rows.Saturated(family.WithEstimatedSize(double.PositiveInfinity), 1) - rows.Saturated(family, 1))
        : 0;
}
